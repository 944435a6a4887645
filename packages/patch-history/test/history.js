import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { beforeAll } from 'vitest'
import { rowsOf } from './replay.js'

export const failsWith = (code) => ({ name: 'GoosetrailError', code })

/** A moment that lies strictly between the writes before it and those after. */
export async function moment() {
  const tick = async () => {
    for (const start = Date.now(); Date.now() === start; ) await new Promise((resolve) => setTimeout(resolve, 1))
  }
  await tick()
  const now = new Date()
  await tick()
  return now
}

/** One model for the tests of a file, as compiling one is what costs. The members are there once tests run. */
export function useHistory(db, definition, options, schemaOptions) {
  const shared = {
    rows: (id) => rowsOf(db, shared.Model, id),
    stored: async (_id) => (await db.raw(shared.Model, { _id }))[0],
    clear: () => Promise.all([shared.Model, shared.Model.Patches].map(({ collection }) => collection.deleteMany({}))),
  }
  beforeAll(async () => {
    shared.Model = await db.model(definition, [[patchHistory, options]], schemaOptions)
    shared.history = historyOf(shared.Model)
  })
  return shared
}

/** Applies updates to one document, and returns a moment after each. */
export async function updates(Model, _id, ...all) {
  const moments = []
  for (const update of all) {
    await Model.updateOne({ _id }, update)
    moments.push(await moment())
  }
  return moments
}
