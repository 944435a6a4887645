import { configure, withContext } from '@goosetrail/core'
import { didYouMean } from '@goosetrail/core/kit'
import { patchHistory } from '@goosetrail/patch-history'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { sharedState } from '../src/1-values/shared-state.js'

const db = useDatabase()

test.each([
  ['adress', ['items', 'address.city'], 'address'],
  ['items.0.qyt', ['items.sku', 'items.qty'], 'items.qty'],
  ['time', ['limit', 'timeoutMs'], 'timeoutMs'],
  ['address.foo', ['address.zip'], undefined],
  ['remove', ['create', 'update', 'delete'], undefined],
  ['user', ['actor', 'cursor'], undefined],
  ['dryRun', ['actor', 'documents'], undefined],
  ['Plain', ['Order'], undefined],
])('%s among %j suggests %s', (word, choices, nearest) => {
  expect(didYouMean(word, choices)).toBe(nearest ? ` Did you mean \`${nearest}\`?` : '')
})

test('a lean user as the actor is stored whole, with one warning', async () => {
  const state = sharedState('object-actor', () => ({}))
  state.hasWarned = false
  const Note = await db.model({ text: String }, [patchHistory])
  const warnings = []
  configure(Note, { logger: { error() {}, warn: (message) => warnings.push(message) } })
  const write = (actor) => withContext({ actor }, () => Note.create({ text: 'a' }))
  for (const actor of ['ann', { _id: 1 }, { name: 'job' }, new Note()]) await write(actor)
  expect(warnings).toEqual([])
  for (const _id of [1, 2]) await write({ _id, hash: 'kept' })
  expect(warnings).toEqual([expect.stringContaining('`actor: user._id`')])
  expect(JSON.stringify(await db.raw(Note.Patches))).toContain('{"_id":2,"hash":"kept"}')
})
