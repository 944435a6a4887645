import { mongoose } from './database.js'

const { Decimal128, ObjectId } = mongoose.Types

export const id = (number) => new ObjectId(number.toString(16).padStart(24, '0'))

export function orderSchema({ Schema } = mongoose) {
  const item = new Schema({ sku: String, qty: Number })
  return new Schema(
    {
      code: { type: String, unique: true },
      status: { type: String, default: 'new' },
      total: { type: Number, min: 0 },
      price: Decimal128,
      note: String,
      due: Date,
      tags: [String],
      address: { city: String, zip: String },
      items: [item],
      extra: Schema.Types.Mixed,
    },
    { timestamps: true },
  )
}

export const order = (number, more) => ({
  _id: id(number),
  code: `A${number}`,
  total: number * 10,
  price: '1.10',
  note: `note ${number}`,
  tags: ['a', 'b'],
  address: { city: 'Oslo', zip: '0150' },
  items: [
    { _id: id(100 + number), sku: 'x', qty: 1 },
    { _id: id(200 + number), sku: 'y', qty: 2 },
  ],
  ...more,
})

const first = { _id: id(1) }
const none = { code: 'none' }
const after = { returnDocument: 'after' }
const pipeline = { updatePipeline: true }
const anyCase = { collation: { locale: 'en', strength: 2 } }
// Mongoose adds to the update of an upsert, so each call gets its own.
const clash = () => ({ code: 'A2' })

const edit = (change, options) => async (Order) => {
  const doc = await Order.findById(id(1))
  await change(doc, Order)
  return doc.save(options)
}
const onDocument = (call) => async (Order) => call(await Order.findById(id(1)))
const update =
  (...args) =>
  (Order) =>
    Order.updateOne(first, ...args)
const modify =
  (...args) =>
  (Order) =>
    Order.findOneAndUpdate(first, ...args)

const mixedBulk = (middle) => [
  { insertOne: { document: order(4) } },
  { updateOne: { filter: first, update: { $inc: { total: 1 } } } },
  ...middle,
  { replaceOne: { filter: { _id: id(3) }, replacement: { code: 'R' } } },
  { deleteOne: { filter: { _id: id(2) } } },
]

async function saveSeveral(Order, last, options) {
  const docs = [...(await Order.find().sort('_id')), new Order(order(4)), new Order(order(5, last))]
  docs[0].status = 'paid'
  docs[1].items.push({ _id: id(300), sku: 'z' })
  const result = await Order.bulkSave(docs, options).catch((error) => error)
  return [result, docs.map((doc) => [doc.isNew, doc.isModified(), doc.__v])]
}

/** Each way of writing through a model. Orders 1 to 3 exist beforehand. */
export const writePaths = {
  'save of a new document': (Order) => new Order(order(4)).save(),
  'save of a duplicate': (Order) => new Order(order(4, clash())).save(),
  'save that fails validation': edit((doc) => doc.set({ total: -1 })),
  'save of edits': edit((doc) => doc.set({ status: 'paid', 'address.city': 'Bergen', note: undefined })),
  'save of nothing': edit(() => {}),
  'save of a push': edit((doc) => doc.items.push({ _id: id(300), sku: 'z', qty: 3 })),
  'save of a pull': edit((doc) => doc.items.pull(id(101))),
  'save of an element': edit((doc) => doc.items[1].set({ qty: 9 })),
  'save of a reordered array': edit((doc) => doc.set({ items: doc.items.toObject().reverse() })),
  'save that clashes': edit((doc) => doc.set(clash())),
  'save of a stale array': edit(async (doc, Order) => {
    await Order.updateOne(first, { $inc: { __v: 1 } })
    doc.tags = ['c']
  }),
  'save with a write concern': edit((doc) => doc.set({ status: 'paid' }), { writeConcern: { w: 'majority' } }),
  create: (Order) => Order.create([order(4), order(5)], { ordered: true }),
  insertOne: (Order) => Order.insertOne(order(4)),
  insertMany: (Order) => Order.insertMany([order(4), order(5)]),
  'insertMany, raw result': (Order) => Order.insertMany([order(4), order(5)], { rawResult: true }),
  'insertMany, lean': async (Order) => {
    const given = [{ _id: id(4), code: 'A4', status: 'new', note: 'lean' }]
    return [await Order.insertMany(given, { lean: true }), given]
  },
  'insertMany, ordered, partly refused': (Order) => Order.insertMany([order(4), order(5, clash()), order(6)]),
  'insertMany, unordered, partly refused': (Order) =>
    Order.insertMany([order(4), order(5, clash()), order(6, { total: -1 }), order(7), order(8, { code: 'A7' })], {
      ordered: false,
    }),
  bulkSave: (Order) => saveSeveral(Order),
  'bulkSave, partly refused': (Order) => saveSeveral(Order, clash(), { ordered: false }),
  bulkWrite: (Order) =>
    Order.bulkWrite(
      mixedBulk([
        { updateMany: { filter: {}, update: { $push: { tags: 'c' } } } },
        { updateOne: { filter: { _id: id(9) }, update: { code: 'U' }, upsert: true } },
        { updateOne: { filter: first, update: { 'items.$[i].qty': 7 }, arrayFilters: [{ 'i.sku': 'y' }] } },
        { deleteMany: { filter: { code: 'A4' } } },
      ]),
    ),
  'bulkWrite, unordered': (Order) =>
    Order.bulkWrite(
      mixedBulk([
        { insertOne: { document: order(5) } },
        { updateOne: { filter: { _id: id(9) }, update: { code: 'U' }, upsert: true } },
      ]),
      { ordered: false },
    ),
  'bulkWrite, ordered, partly refused': (Order) =>
    Order.bulkWrite(mixedBulk([{ updateOne: { filter: first, update: clash() } }])),
  'bulkWrite, unordered, partly refused': (Order) =>
    Order.bulkWrite(
      mixedBulk([{ updateOne: { filter: first, update: clash() } }, { insertOne: { document: order(5, clash()) } }]),
      { ordered: false },
    ),

  'updateOne, $set $unset $inc': update({
    $set: { status: 'paid', 'extra.a.b': 1 },
    $unset: { note: 1 },
    $inc: { total: 0.5 },
  }),
  'updateOne, $inc of a decimal': update({ $inc: { price: '0.05' } }),
  'updateOne, same value': update({ status: 'new' }, { timestamps: false }),
  'updateOne, only the timestamp': update({ status: 'new' }),
  'updateOne, miss': (Order) => Order.updateOne(none, { status: 'paid' }),
  'updateOne, clash': (Order) => Order.updateOne(first, clash()),
  'updateOne, refused by the server': update({ $inc: { 'extra.n': 1 }, $set: { _id: id(8) } }),
  'updateOne, cast error': update({ total: 'many' }),
  'updateOne, array operators': update({
    $push: { items: { $each: [{ _id: id(300), sku: 'z' }], $position: 0 } },
    $addToSet: { tags: 'c' },
  }),
  'updateOne, $pull $pop': update({ $pull: { items: { sku: 'x' } }, $pop: { tags: 1 } }),
  'updateOne, $mul $max $rename': update({
    $mul: { total: 1.5 },
    $max: { due: new Date(5) },
    $rename: { 'address.zip': 'extra.zip' },
  }),
  'updateOne, $pull of nothing': update({ $pull: { tags: 'z' } }, { timestamps: false }),
  'updateOne, positional': (Order) => Order.updateOne({ ...first, 'items.sku': 'y' }, { $inc: { 'items.$.qty': 5 } }),
  'updateOne, every element': update({ $set: { 'items.$[].qty': 0 } }),
  'updateOne, arrayFilters': update({ $set: { 'items.$[i].qty': 8 } }, { arrayFilters: [{ 'i.qty': { $gt: 1 } }] }),
  'updateOne, pipeline': update([{ $set: { total: { $add: ['$total', '$$bonus'] } } }], {
    ...pipeline,
    let: { bonus: 3 },
  }),
  'updateOne, $project pipeline': update([{ $project: { code: 1, status: 1 } }], pipeline),
  'updateOne, collation and hint': (Order) =>
    Order.updateOne({ code: 'a2' }, { $push: { tags: 'c' } }, { ...anyCase, hint: { _id: 1 } }),
  'upsert that inserts': (Order) =>
    Order.updateOne({ _id: id(9), code: 'U' }, { $inc: { total: 2 }, $setOnInsert: { note: 'new' } }, { upsert: true }),
  'upsert that updates': update({ $inc: { total: 2 }, $setOnInsert: { note: 'new' } }, { upsert: true }),
  'upsert that clashes': (Order) => Order.updateOne({ _id: id(9) }, clash(), { upsert: true }),
  'upsert by pipeline': (Order) =>
    Order.updateOne({ _id: id(9) }, [{ $set: { code: 'U' } }], { ...pipeline, upsert: true }),

  updateMany: (Order) => Order.updateMany({ total: { $gte: 20 } }, { status: 'paid', $inc: { total: 100 } }),
  'updateMany, some unchanged': (Order) => Order.updateMany({}, { total: 20 }, { timestamps: false }),
  'updateMany, positional': (Order) => Order.updateMany({ 'items.sku': 'y' }, { $inc: { 'items.$.qty': 1 } }),
  'updateMany, pipeline': (Order) => Order.updateMany({}, [{ $set: { status: '$code' } }], pipeline),
  'updateMany, $expr': (Order) => Order.updateMany({ $expr: { $gt: ['$total', 10] } }, { status: 'big' }),
  'updateMany, miss': (Order) => Order.updateMany(none, { status: 'paid' }),
  'updateMany, upsert': (Order) => Order.updateMany({ _id: id(9) }, { code: 'U' }, { upsert: true }),
  'updateMany, partly refused': (Order) => Order.updateMany({}, { code: 'same' }),

  replaceOne: (Order) => Order.replaceOne(first, { code: 'R', total: 1 }),
  'replaceOne, miss': (Order) => Order.replaceOne(none, { code: 'R' }),
  'replaceOne, clash': (Order) => Order.replaceOne(first, clash()),
  'replaceOne, upsert': (Order) => Order.replaceOne({ _id: id(9) }, { code: 'R' }, { upsert: true }),
  'findOneAndReplace, before': (Order) => Order.findOneAndReplace(first, { code: 'R' }),
  'findOneAndReplace, after': (Order) => Order.findOneAndReplace(first, { code: 'R' }, after),

  'findOneAndUpdate, before': modify({ status: 'paid' }),
  'findOneAndUpdate, after and lean': modify({ status: 'paid', 'items.3.qty': 1 }, { ...after, lean: true }),
  'findOneAndUpdate, sorted': (Order) =>
    Order.findOneAndUpdate({}, { $push: { tags: 'c' } }, { ...after, sort: { total: -1 } }),
  'findOneAndUpdate, inclusion': modify(
    { status: 'paid' },
    { ...after, lean: true, projection: 'code items.sku address.city -_id' },
  ),
  'findOneAndUpdate, exclusion': modify({ status: 'paid' }, { lean: true, projection: '-items.qty -address' }),
  'findOneAndUpdate, $slice': modify(
    { $push: { tags: 'c' } },
    { ...after, lean: true, projection: { tags: { $slice: -1 } } },
  ),
  'findOneAndUpdate, $elemMatch': modify(
    { 'items.1.qty': 5 },
    { lean: true, projection: { items: { $elemMatch: { sku: 'y' } } } },
  ),
  'findOneAndUpdate, metadata': modify({ status: 'paid' }, { includeResultMetadata: true }),
  'findOneAndUpdate, upsert': (Order) =>
    Order.findOneAndUpdate({ _id: id(9) }, { code: 'U' }, { ...after, upsert: true, includeResultMetadata: true }),
  'findOneAndUpdate, upsert, before': (Order) =>
    Order.findOneAndUpdate({ _id: id(9) }, { code: 'U' }, { upsert: true }),
  'findOneAndUpdate, miss': (Order) =>
    Order.findOneAndUpdate(none, { status: 'paid' }, { includeResultMetadata: true }),
  'findOneAndUpdate, clash': (Order) => Order.findOneAndUpdate(first, clash()),
  findByIdAndUpdate: (Order) => Order.findByIdAndUpdate(id(2), { $inc: { total: 1 } }, after),
  'a query chain': (Order) => Order.find().where('total').gt(10).clone().updateMany({ status: 'big' }),
  'updateOne on a document': onDocument((doc) => doc.updateOne({ status: 'paid' })),
  'replaceOne on a document': onDocument((doc) => doc.replaceOne({ code: 'R' })),

  deleteOne: (Order) => Order.deleteOne({ code: 'A2' }),
  'deleteOne, miss': (Order) => Order.deleteOne(none),
  'deleteOne, collation': (Order) => Order.deleteOne({ code: 'a2' }, anyCase),
  'deleteOne on a document': onDocument((doc) => doc.deleteOne()),
  deleteMany: (Order) => Order.deleteMany({ total: { $gte: 20 } }),
  'deleteMany, miss': (Order) => Order.deleteMany(none),
  findOneAndDelete: (Order) =>
    Order.findOneAndDelete({}, { sort: { total: -1 }, projection: 'code', includeResultMetadata: true }),
  findByIdAndDelete: (Order) => Order.findByIdAndDelete(id(1)),
}
