import { randomBytes } from 'node:crypto'
import { archiveOf, archiver } from '@goosetrail/archiver'
import { withContext } from '@goosetrail/core'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory, logsOf } from '@goosetrail/log-history'
import { modifiedAt } from '@goosetrail/modified-at'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import mongoose from 'mongoose'
import { heading, printSideBySide, printTimeline } from './print.js'

export async function tellStory() {
  const schema = new mongoose.Schema({
    email: String,
    status: String,
    total: Number,
    items: [{ _id: false, sku: String, qty: Number }],
  })
  schema.plugin(patchHistory, { trackOriginalValue: true })
  schema.plugin(logHistory)
  schema.plugin(archiver)
  schema.plugin(softDelete)
  schema.plugin(fieldEncryption, { fields: ['email'], searchable: ['email'], secret: randomBytes(32) })
  schema.plugin(modifiedAt, ['status'])
  const Order = mongoose.model('Order', schema)
  await Order.init()

  const order = await withContext({ actor: 'shop' }, () =>
    Order.create({ email: 'kim@example.com', status: 'new', total: 30, items: [{ sku: 'tea', qty: 2 }] }),
  )
  const { _id } = order

  await withContext({ actor: 'alice', reason: 'the customer called' }, () => {
    order.email = 'kim@example.org'
    order.items.push({ sku: 'mug', qty: 1 })
    return order.save()
  })
  await Order.updateOne(
    { email: 'kim@example.org', 'items.sku': 'tea' },
    { $inc: { 'items.$.qty': 1, total: 27 }, status: 'paid' },
    { trail: { actor: 'bob', reason: 'one more tea' } },
  )

  await withContext({ actor: 'bob', reason: 'looks like a duplicate' }, () => Order.deleteOne({ _id }))
  const whileDeleted = [await Order.countDocuments(), await Order.collection.countDocuments()]
  await withContext({ actor: 'alice', reason: 'it is not' }, () => Order.restoreOne({ _id }))

  await Order.updateMany({}, { status: 'cancelled', total: 0 }, { trail: { actor: 'bob', reason: 'a bad script' } })
  const good = (await historyOf(Order).list(_id)).entries.at(-2)
  await withContext({ actor: 'alice', reason: 'undo the script' }, () => order.rollback(good._id))

  const [seen, stored] = [await Order.findById(_id).lean(), await Order.collection.findOne({ _id })]
  await archiveOf(Order).move({ status: 'paid' }, { trail: { actor: 'nightly job', reason: 'cold storage' } })

  heading('The timeline, from the patch history')
  printTimeline((await historyOf(Order).list(_id)).entries)

  heading('What bob did, from the audit log')
  for (const entry of (await logsOf(Order).find({ actor: 'bob' })).entries) console.log(logsOf(Order).format(entry))

  heading('The order just before it was archived')
  printSideBySide({ 'The application sees': seen, 'MongoDB holds': stored })

  heading('Hidden, then moved')
  console.log(`Soft-deleted: queries found ${whileDeleted[0]} orders, and the collection held ${whileDeleted[1]}.`)
  const versions = await archiveOf(Order).versions(_id)
  const left = await Order.collection.countDocuments()
  console.log(`Archived: the collection holds ${left} orders, and the archive ${versions.length} versions of this one.`)
}
