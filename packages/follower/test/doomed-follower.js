// A follower that stalls inside its first transaction, until it is killed or told to go on. It runs the built packages.
import { once } from 'node:events'
import { definePlugin } from '@goosetrail/core'
import mongoose from 'mongoose'
import { patchHistory } from '../../patch-history/dist/index.mjs'
import { follow } from '../dist/index.mjs'

const [uri, name] = process.argv.slice(2)
const connection = (await mongoose.createConnection(uri).asPromise()).useDb(name)
// Plugins record in the order of their names, so the rows of the history are stored by then.
const stall = definePlugin('stall', () => ({
  watches: () => false,
  async record() {
    process.send('stalled')
    await once(process, 'message')
  },
}))
const schema = new mongoose.Schema({ _id: Number, n: Number }, { versionKey: false })
await connection.model('Item', schema.plugin(patchHistory).plugin(stall)).init()
process.on('disconnect', () => process.exit())
await follow(connection)
process.send('following')
