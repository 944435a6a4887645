import { patchHistory } from '@goosetrail/patch-history'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { clientOf, useApplications } from './client.js'

const open = useApplications(useDatabase())

test('a restore takes a revision as a number', async () => {
  const app = await open({ Note: [{ _id: Number, text: String }, patchHistory] })
  await app.Note.create({ _id: 1, text: 'first' })
  await app.Note.updateOne({}, { text: 'second' })
  expect((await clientOf(app).post('restore', { model: 'Note', id: '1', at: 1, reason: 'slip' })).status).toBe(200)
  expect(await app.Note.collection.findOne()).toMatchObject({ text: 'first' })
})

test('a viewer that is mounted without its basePath says so', async () => {
  const { status, body } = await clientOf(await open({}), { basePath: undefined }).get('activity')
  expect([status, body.message]).toEqual([404, expect.stringContaining('set `basePath`')])
})
