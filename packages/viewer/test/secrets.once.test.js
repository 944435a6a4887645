import { logHistory } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { clientOf, inRequest, useApplications } from './client.js'

const open = useApplications(useDatabase())
const card = { model: 'Card', id: '1' }

async function textsOf(client, more = []) {
  const routes = [['activity'], ['requests'], ['export', { format: 'csv' }], ['timeline', card], ['blame', card]]
  const all = [...routes, ['state', { ...card, at: 'now' }], ...more]
  const answers = await Promise.all(all.map((route) => client.get(...route)))
  expect(answers.map(({ status }) => status)).toEqual(all.map(() => 200))
  return answers.map(({ text }) => text).join()
}

test('of an actor that is an object, only the _id is sent unless it is revealed', async () => {
  const deleting = [softDelete, { deletedBy: { ref: 'User' } }]
  const app = await open({ Card: [{ _id: Number, deletedBy: {} }, patchHistory, logHistory, deleting] })
  const actor = { _id: 7, hash: 'SECRET' }
  await inRequest('one', () => app.Card.create({ _id: 1 }), { actor })
  await inRequest('two', () => app.Card.deleteOne({ _id: 1 }), { actor })
  const client = clientOf(app)
  expect(await textsOf(client, [['trash', { model: 'Card' }]])).not.toContain('SECRET')
  expect((await client.get('activity', { actor: '7' })).body.entries.map(({ actor }) => actor)).toEqual([7, 7])
  expect((await client.get('activity', { reveal: true })).body.entries[0].actor).toEqual(actor)
})

test.each(Object.entries({ logHistory, mongooseHistoryTrace, mongooseTracker }))(
  'what %s redacts is masked in the patch history beside it',
  async (_, log) => {
    const fields = { _id: Number, pin: String, keys: [{ code: String, door: String }] }
    const app = await open({ Card: [fields, patchHistory, [log, { redact: ['pin', 'keys.$.code'] }]] })
    const version = (n) => ({ pin: `SECRET ${n}`, keys: [{ code: `SECRET ${n}`, door: `door ${n}` }] })
    await app.Card.create({ _id: 1, ...version(1) })
    await app.Card.updateOne({}, version(2))
    const client = clientOf(app)
    const texts = await textsOf(client)
    expect(texts).not.toContain('SECRET')
    expect(texts).toContain('door 2')
    expect((await client.get('activity', { reveal: true })).text).toContain('SECRET 2')
    expect((await client.get('activity', { field: 'keys.$.code.x' })).status).toBe(403)
    expect((await client.get('activity', { field: 'keys.$.code' })).body.entries).toHaveLength(1)
  },
)
