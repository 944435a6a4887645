import { activityOf } from '@goosetrail/activity'
import { archiver } from '@goosetrail/archiver'
import { withContext } from '@goosetrail/core'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory } from '@goosetrail/log-history'
import { modifiedAt } from '@goosetrail/modified-at'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose } from '@goosetrail/testing'
import { afterEach } from 'vitest'

export const encrypting = (...fields) => [
  fieldEncryption,
  { fields, searchable: [fields[0]], secret: Buffer.alloc(32, 7) },
]

export const allSix = (deleting = {}) => [
  [patchHistory],
  [logHistory],
  [archiver],
  [softDelete, { deletedAt: true, ...deleting }],
  encrypting('email'),
  [modifiedAt, ['status']],
]

const item = () => new mongoose.Schema({ sku: String, qty: Number, note: String })

export const orderFields = () => ({
  status: String,
  total: Number,
  email: String,
  due: Date,
  tags: [String],
  address: { city: String, zip: String },
  items: [item()],
  parent: mongoose.Schema.Types.ObjectId,
})

/** Returns a function that opens a database for one test, with these models: `{ Name: [plugins, fields, options] }`. */
export function useShops(db) {
  const open = []
  let count = 0
  afterEach(() => Promise.all(open.splice(0).map((connection) => connection.dropDatabase())))

  return async (definitions, { indexes = true } = {}) => {
    const connection = db.connection.useDb(`${db.name}_${++count}`)
    open.push(connection)
    const shop = { connection, activity: activityOf(connection) }
    for (const [name, [plugins, fields = orderFields(), options]] of Object.entries(definitions)) {
      const schema = fields.instanceOfSchema ? fields : new mongoose.Schema(fields, { timestamps: true, ...options })
      for (const plugin of plugins) schema.plugin(...(Array.isArray(plugin) ? plugin : [plugin]))
      shop[name] = connection.model(name, schema)
    }
    await Promise.all(Object.keys(definitions).map((name) => shop[name].init()))
    if (indexes) await shop.activity.createIndexes()
    return shop
  }
}

/** Runs `work` in a context, and returns that context's id. */
export async function inContext(id, work, more) {
  await withContext({ id, ...more }, work)
  return id
}

/** The visible documents of a model, without what moves by itself. */
export async function statesOf(Model) {
  const documents = await Model.find().sort('_id').lean()
  return documents.map(({ createdAt, updatedAt, __v, status_modifiedAt, history, ...rest }) => rest)
}

/** Every document of the database, by collection, as BSON. */
export async function bytesOf(connection) {
  const collections = await connection.db.collections()
  const read = async (each) => [each.collectionName, Buffer.concat(await each.find({}, { raw: true }).toArray())]
  return Object.fromEntries(await Promise.all(collections.map(read)))
}

/** The names of the collections in which some byte spells one of these values. */
export async function holding(connection, ...values) {
  const all = Object.entries(await bytesOf(connection))
  return all.filter(([, bytes]) => values.some((value) => bytes.includes(value))).map(([name]) => name)
}
