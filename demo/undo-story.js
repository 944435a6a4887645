import { activityOf } from '@goosetrail/activity'
import { withContext } from '@goosetrail/core'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import mongoose from 'mongoose'
import { heading, printPlan } from './print.js'

const recorded = (name, fields) =>
  mongoose.model(name, new mongoose.Schema(fields).plugin(patchHistory).plugin(softDelete))

/** A bad script changes two models, and is previewed and undone. */
export async function tellUndoStory() {
  const Product = recorded('Product', { _id: String, price: Number, stock: Number })
  const Coupon = recorded('Coupon', { _id: String, percent: Number })
  const activity = activityOf(mongoose.connection)
  await Promise.all([Product.init(), Coupon.init()])
  await activity.createIndexes()
  await Product.insertMany([
    { _id: 'tea', price: 12, stock: 40 },
    { _id: 'mug', price: 9, stock: 15 },
  ])
  await Coupon.create({ _id: 'WELCOME', percent: 10 })

  await withContext({ actor: 'price script' }, async () => {
    await Product.updateMany({}, { price: 0 })
    await Coupon.deleteMany({})
    await Coupon.create({ _id: 'FREE', percent: 100 })
  })
  await Product.updateOne({ _id: 'tea' }, { $inc: { stock: -1 } }, { trail: { actor: 'shop', reason: 'a sale' } })

  const [{ contextId }] = (await activity.find({ actor: 'price script', limit: 1 })).entries
  heading('A bad script across two models: what undoing it would do')
  printPlan((await activity.undo(contextId, { dryRun: true })).documents)

  const { undone } = await activity.undo(contextId, { trail: { actor: 'alice', reason: 'wrong price list' } })
  heading(`Undone in ${undone} documents, and the later sale stands`)
  for (const { _id, price, stock } of await Product.find())
    console.log(`Product ${_id}: price ${price}, stock ${stock}`)
  for (const { _id, percent } of await Coupon.find()) console.log(`Coupon ${_id}: ${percent}%`)
}
