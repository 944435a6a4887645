// One of the processes that write to a single document at once. It runs the built packages.
import { createRequire } from 'node:module'
import { patchHistory } from '../dist/index.mjs'

const [uri, major, name, label] = process.argv.slice(2)
const mongoose = createRequire(import.meta.resolve('@goosetrail/testing'))(major === '8' ? 'mongoose8' : 'mongoose')
const connection = await mongoose.createConnection(uri).asPromise()
const Model = connection.model(
  name,
  new mongoose.Schema({ _id: Number, n: Number, by: String, list: [String] }).plugin(patchHistory),
)
await Model.init()

process.send('ready')
await new Promise((resolve) => process.once('message', resolve))
await Promise.all(
  Array.from({ length: 16 }, async (_, writer) => {
    const by = `${label}${writer}`
    await Model.updateOne({ _id: 1 }, { $inc: { n: 1 } })
    await Model.updateOne({ _id: 1 }, { $push: { list: { $each: [by], $position: 0 } } })
    await (await Model.findById(1)).set({ by }).save()
    await Model.updateMany({}, { $inc: { n: 1 } })
    await Model.findOneAndUpdate({ n: { $gt: 0 } }, [{ $set: { n: { $add: ['$n', 1] } } }], { updatePipeline: true })
  }),
)
await connection.close()
process.disconnect()
