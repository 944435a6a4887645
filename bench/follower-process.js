// The follower of the writes suite, in a process of its own as in production. It follows only the models that stream.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { archiver } from '@goosetrail/archiver'
import { follow } from '@goosetrail/follower'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import mongoose from 'mongoose'
import { orderModel } from './order.js'

/** The plugins of each model that streams, by its name. */
export const streamed = { StreamOne: [patchHistory], StreamThree: [patchHistory, logHistory, archiver] }

const script = fileURLToPath(import.meta.url)

/** `catchUp` starts the follower if it is stopped, and leaves it running. */
export function followerProcess(uri) {
  const child = fork(script, [uri])
  const died = once(child, 'exit').then(() => Promise.reject(new Error('The follower has exited.')))
  died.catch(() => {})
  const ready = once(child, 'message')
  const ask = (request) => async () => {
    await Promise.race([ready, died])
    child.send(request)
    await Promise.race([once(child, 'message'), died])
  }
  return { catchUp: ask('catchUp'), stop: ask('stop'), end: () => child.disconnect() }
}

if (process.argv[1] === script) {
  await mongoose.connect(process.argv[2])
  for (const [name, plugins] of Object.entries(streamed)) await orderModel(name, plugins)
  let follower
  process.on('disconnect', () => mongoose.disconnect())
  process.on('message', async (request) => {
    if (request === 'stop') follower = await follower?.stop()
    else {
      follower ??= await follow(mongoose.connection)
      await follower.caughtUp()
    }
    process.send('done')
  })
  process.send('ready')
}
