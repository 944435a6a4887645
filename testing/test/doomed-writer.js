// Writes to eight counters at once, and kills itself in the middle of one write. It runs the built packages.
import { createRequire } from 'node:module'
import { archiver } from '../../packages/archiver/dist/index.mjs'
import { definePlugin } from '../../packages/core/dist/index.mjs'
import { logHistory } from '../../packages/log-history/dist/index.mjs'
import { patchHistory } from '../../packages/patch-history/dist/index.mjs'
import { counterModel, increments } from './counters.js'

const [uri, major, appName] = process.argv.slice(2)
const mongoose = createRequire(import.meta.url)(major === '8' ? 'mongoose8' : 'mongoose')

// Recorders run in the order of their names. In a transaction the others' rows are sent by now, and not committed.
let changes = 0
const killer = definePlugin('zz-killer', () => ({
  record() {
    if (++changes === 50) process.kill(process.pid, 'SIGKILL')
  },
}))

const connection = await mongoose.createConnection(uri, { appName }).asPromise()
const Counter = counterModel(connection, { patchHistory, logHistory, archiver }, killer)
await Counter.init()
await Promise.all(
  Array.from({ length: 8 }, async (_, id) => {
    for (let step = 0; step < 20; step++) await increments[(id + step) % increments.length](Counter, id)
  }),
)
await connection.close()
