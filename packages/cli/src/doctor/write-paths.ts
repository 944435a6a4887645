import type { AnyModel } from '@goosetrail/core'
import type { Mongoose, Schema } from 'mongoose'

export function orderSchema({ Schema }: Mongoose): Schema {
  const item = new Schema({ _id: Number, sku: String, qty: Number })
  const fields = { _id: Number, code: { type: String, unique: true }, status: String, total: Number }
  const more = { price: Schema.Types.Decimal128, due: Date, tags: [String], address: { city: String }, items: [item] }
  // The doctor builds the indexes itself, whatever the connection's options say.
  return new Schema({ ...fields, ...more }, { autoIndex: false, autoCreate: false }) as Schema
}

export const order = (_id: number, more?: object): object => ({
  _id,
  code: `A${_id}`,
  status: 'new',
  total: _id * 10,
  price: '1.10',
  tags: ['a', 'b'],
  address: { city: 'Oslo' },
  items: ['x', 'y'].map((sku, index) => ({ _id: index, sku, qty: 1 })),
  ...more,
})

type Write = (Order: AnyModel) => PromiseLike<unknown>

const first = { _id: 1 }
const paid = { status: 'paid' }
const clash = { code: 'A2' }
const after = { returnDocument: 'after' } as const
const upsert = { upsert: true }
const pipeline = { updatePipeline: true }
const anyCase = { collation: { locale: 'en', strength: 2 } }

async function edited(Order: AnyModel, id: number, fields: object) {
  return (await Order.findById(id).read('primary').orFail()).set(fields)
}

const bulk = (update: object) => [
  { insertOne: { document: order(4) } },
  { updateOne: { filter: first, update } },
  { updateMany: { filter: { _id: { $gt: 1 } }, update: { $push: { tags: 'c' } } } },
  { replaceOne: { filter: { _id: 3 }, replacement: { code: 'R' } } },
  { deleteOne: { filter: { _id: 2 } } },
]

/** Ways to write through a model that a sound server accepts. Orders 1 to 3 exist beforehand. */
export const ACCEPTED: Readonly<Record<string, Write>> = {
  create: (Order) => Order.create(order(4)),
  insertMany: (Order) => Order.insertMany([order(4), order(5)]),
  save: async (Order) => (await edited(Order, 1, { ...paid, 'address.city': 'Bergen', total: undefined })).save(),
  'save of an array': async (Order) => (await edited(Order, 1, { tags: ['c'], 'items.1.qty': 9 })).save(),
  bulkSave: async (Order) => Order.bulkSave([await edited(Order, 1, paid), new Order(order(4))]),
  bulkWrite: (Order) => Order.bulkWrite(bulk(paid)),
  'updateOne with $set, $unset and $inc': (Order) =>
    Order.updateOne(first, { $set: paid, $unset: { address: 1 }, $inc: { total: 0.5 } }),
  'updateOne of a decimal and a date': (Order) =>
    Order.updateOne(first, { $inc: { price: '0.05' }, $max: { due: new Date(5) } }),
  'updateOne that changes nothing': (Order) => Order.updateOne(first, { status: 'new' }),
  'updateOne that matches nothing': (Order) => Order.updateOne({ _id: 9 }, paid),
  'updateOne with array operators': (Order) =>
    Order.updateOne(first, { $addToSet: { tags: 'c' }, $pull: { items: { sku: 'x' } } }),
  'updateOne by position': (Order) => Order.updateOne({ ...first, 'items.sku': 'y' }, { $inc: { 'items.$.qty': 5 } }),
  'updateOne with arrayFilters': (Order) =>
    Order.updateOne(first, { 'items.$[i].qty': 8 }, { arrayFilters: [{ 'i.sku': 'y' }] }),
  'updateOne with a pipeline': (Order) => Order.updateOne(first, [{ $set: { status: '$code' } }], pipeline),
  'updateOne with a collation': (Order) => Order.updateOne({ code: 'a2' }, paid, anyCase),
  'upsert that inserts': (Order) => Order.updateOne({ _id: 9 }, { code: 'U', $inc: { total: 2 } }, upsert),
  'upsert that updates': (Order) => Order.updateOne(first, { $setOnInsert: paid, $inc: { total: 2 } }, upsert),
  updateMany: (Order) => Order.updateMany({ total: { $gte: 20 } }, { ...paid, $inc: { total: 100 } }),
  'updateMany that leaves some': (Order) => Order.updateMany({}, { total: 20 }),
  'updateMany with array operators': (Order) => Order.updateMany({}, { $push: { tags: 'c' } }),
  'updateMany with a pipeline': (Order) => Order.updateMany({}, [{ $set: { status: '$code' } }], pipeline),
  replaceOne: (Order) => Order.replaceOne(first, { code: 'R', total: 1 }),
  findOneAndReplace: (Order) => Order.findOneAndReplace(first, { code: 'R' }, after),
  findOneAndUpdate: (Order) => Order.findOneAndUpdate(first, paid),
  'findOneAndUpdate, sorted and projected': (Order) =>
    Order.findOneAndUpdate({}, { $push: { tags: 'c' } }, { ...after, sort: { total: -1 }, projection: 'code tags' }),
  'findOneAndUpdate that inserts': (Order) =>
    Order.findOneAndUpdate({ _id: 9 }, { code: 'U' }, { ...after, ...upsert }),
  deleteOne: (Order) => Order.deleteOne({ code: 'A2' }),
  deleteMany: (Order) => Order.deleteMany({ total: { $gte: 20 } }),
  findOneAndDelete: (Order) => Order.findOneAndDelete({}, { sort: { total: -1 } }),
}

/** Ways that a unique index refuses, wholly or in part. */
export const REFUSED: Readonly<Record<string, Write>> = {
  'create of a duplicate': (Order) => Order.create(order(4, clash)),
  'updateOne to a duplicate': (Order) => Order.updateOne(first, clash),
  'insertMany with a duplicate': (Order) => Order.insertMany([order(4), order(5, clash), order(6)]),
  'unordered insertMany with a duplicate': (Order) =>
    Order.insertMany([order(4), order(5, clash), order(6)], { ordered: false }),
  'bulkWrite with a duplicate': (Order) => Order.bulkWrite(bulk(clash)),
}
