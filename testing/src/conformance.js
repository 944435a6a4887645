import { beforeAll, describe, expect, test } from 'vitest'
import { useDatabase } from './database.js'
import { spy } from './spy.js'
import { order, orderSchema, writePaths } from './write-paths.js'

const LONG_AGO = new Date('2001-01-01')
const SERVER_NOISE = new Set([
  '$clusterTime',
  'recoveryToken',
  'operationTime',
  'stack',
  'errorLabelSet',
  'connectionGeneration',
])

/** MongoDB 8.3 opens the refusal of an update with these words, and Goosetrail may leave them out. */
export const withoutPreamble = (message) => message.replace('Plan executor error during update :: caused by :: ', '')

/** A result or an error as plain data, without what differs between two collections or two moments. */
export function comparable(value, Model, hidden) {
  const again = (inner) => comparable(inner, Model, hidden)
  if (typeof value === 'string')
    return withoutPreamble(value).replaceAll(Model.collection.name, 'orders').replaceAll(Model.modelName, 'Order')
  if (typeof value === 'function') return 'function'
  if (typeof value !== 'object' || value === null) return value
  if (value._bsontype) return `${value._bsontype} ${value}`
  if (value instanceof Date) return value > LONG_AGO ? 'now' : value
  if (value.$isMongooseDocumentPrototype)
    return again({ document: value.toObject(), isNew: value.isNew, modified: value.modifiedPaths() })
  if (Array.isArray(value)) return Array.from(value, again)
  const fields = value instanceof Error ? { name: value.name, message: value.message, ...value } : value
  const kept = Object.entries(fields).filter(
    ([key, inner]) => inner !== undefined && !SERVER_NOISE.has(key) && !hidden(key),
  )
  // A bulk error shows a refused insert as it was sent, where Mongoose alone shows its document.
  return Object.fromEntries(
    kept.map(([key, inner]) => [key, again(key === 'op' ? (inner.toObject?.() ?? inner) : inner)]),
  )
}

/** How a call ends, as `{ result }` or `{ error }`. */
export async function outcomeOf(call) {
  try {
    return { result: await call() }
  } catch (error) {
    return { error }
  }
}

/** Stores the three orders that the write paths expect. */
export function seed(Model) {
  const orders = [1, 2, 3].map((number) => order(number, { createdAt: LONG_AGO, updatedAt: LONG_AGO }))
  return Model.insertMany(orders, { timestamps: false })
}

const withoutRevision = ({ __rev, ...document }) => document
const byId = (documents) => new Map(documents.map((document) => [String(document._id), withoutRevision(document)]))

/**
 * Runs each write path on a plain model and on a plugged one, and expects the same results, errors and stored
 * documents, and changes that lead from each raw document before to the raw one after.
 *
 * - `plugins`: as for `db.model`.
 * - `hidden(key)`: names the fields that the plugins add, which are left out of the comparison.
 * - `stored(Order)`: reads the plugged collection as the plain one would be, if the plugins store it otherwise.
 * - `check({ db, Order, before, after, changes })`: the plugin's own expectations. `changes` are those of the write.
 * - `except`: for each path that the plugins change on purpose, the reason.
 * - `alone`: leaves out the plugin that collects `changes`, so that writes nobody watches stay uncaptured.
 */
export function conformance(
  title,
  { plugins = [], hidden = () => false, stored, check, except = {}, alone = false } = {},
) {
  describe(title, () => {
    const db = useDatabase()
    const watcher = spy()
    let Plain
    let Order

    beforeAll(async () => {
      for (const name of Object.keys(except)) expect(Object.keys(writePaths)).toContain(name)
      Plain = await db.model(orderSchema())
      Order = await db.model(orderSchema(), alone ? plugins : [...plugins, watcher])
    })

    async function run(Model, write) {
      const outcome = await outcomeOf(() => write(Model))
      const documents = Model === Order && stored ? await stored(Order) : (await db.raw(Model)).map(withoutRevision)
      return comparable({ ...outcome, documents }, Model, hidden)
    }

    test.each(Object.keys(writePaths).filter((name) => !(name in except)))('%s', async (name) => {
      const collections = await db.connection.db.collections()
      await Promise.all(collections.map((collection) => collection.deleteMany({})))
      await Promise.all([Plain, Order].map(seed))
      const before = await db.raw(Order)
      watcher.changes.length = 0

      expect(await run(Order, writePaths[name])).toEqual(await run(Plain, writePaths[name]))

      const after = await db.raw(Order)
      if (!alone) expectChangesToLead(watcher.changes, before, after, hidden)
      await check?.({ db, Order, before, after, changes: watcher.changes })
    })
  })
}

export function expectChangesToLead(changes, before, after, hidden) {
  const plain = (document) => document && JSON.parse(JSON.stringify(document))
  const tracked = (document) =>
    document &&
    JSON.parse(
      JSON.stringify(document, (key, value) =>
        /^(createdAt|updatedAt|__v)$/.test(key) || hidden(key) ? undefined : value,
      ),
    )
  const states = byId(before)
  for (const change of changes) {
    expect(plain(change.stored.before)).toEqual(plain(states.get(String(change.id)) ?? null))
    expect(tracked(change.after)).not.toEqual(tracked(change.before))
    if (change.after) states.set(String(change.id), change.stored.after)
    else states.delete(String(change.id))
  }
  const finals = byId(after)
  expect([...states.keys()].sort()).toEqual([...finals.keys()].sort())
  const changed = new Set(changes.map((change) => String(change.id)))
  for (const [key, final] of finals) {
    const view = changed.has(key) ? plain : tracked
    expect(view(states.get(key))).toEqual(view(final))
  }
}
