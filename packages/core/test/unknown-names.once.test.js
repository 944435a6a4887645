import { withContext } from '@goosetrail/core'
import { createTarget } from '@goosetrail/core/engine'
import { warnOfUnknownPaths } from '@goosetrail/core/internal'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()

test('a wildcard may stand for the fields of a subdocument, and not for those of a string', () => {
  const model = { schema: new mongoose.Schema({ phones: [{ number: String }], tags: [String] }) }
  const warnings = []
  const patterns = ['phones.$.*', '/phones/*/*', 'tags.*', 'tags.$.*', 'phone.$.*']
  warnOfUnknownPaths({ name: 'User', model, warn: (message) => warnings.push(message) }, 'excludes', patterns)
  expect(warnings.map((message) => message.split('`')[1])).toEqual(['tags.$.*', 'phone.$.*'])
})

test('`skip` may name a plugin that only another target uses', async () => {
  const warnings = []
  const settings = { logger: { warn: (message) => warnings.push(message), error() {} } }
  const client = db.connection.getClient()
  const targetOn = (name) =>
    createTarget({ client, collection: db.connection.db.collection(name), driver: mongoose.mongo, settings })
  targetOn('first').use('outbox-of-first', {})
  await withContext({ skip: ['outbox-of-first', 'nobody'] }, () => targetOn('second').collection.insertOne({}))
  expect(warnings).toEqual([expect.stringContaining('`nobody`')])
})
