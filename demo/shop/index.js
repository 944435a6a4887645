// Starts a server, or takes the one in MONGODB_URI, fills a scratch database with a little shop, and serves its history.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { activityOf } from '@goosetrail/activity'
import { startReplicaSet } from '@goosetrail/testing/servers'
import { createViewer } from '@goosetrail/viewer'
import mongoose from 'mongoose'
import { compileModels } from './models.js'
import { playWeek, STAFF } from './week.js'

const viewer = createViewer({
  connection: mongoose.connection,
  // There is no sign-in. Checking the host keeps out a web page that has pointed its own name at this machine.
  authorize: (request) => ['127.0.0.1', 'localhost'].includes(new URL(request.url).hostname),
  actor: () => 'ann',
  actorName: (actor) => STAFF.get(actor),
  writable: true,
})

const database = process.env.MONGODB_URI ? undefined : await startReplicaSet()
const server = createServer(viewer.node)
// Ctrl+C reaches this process from the terminal and again from npm, so the listeners stay.
const stopped = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve))
try {
  const dbName = `goosetrail_shop_${randomUUID().slice(0, 8)}`
  await mongoose.connect(database?.getUri() ?? process.env.MONGODB_URI, { dbName })
  const models = await compileModels(mongoose.connection)
  await activityOf(mongoose.connection).createIndexes()
  await playWeek(models)
  await once(server.listen(Number(process.env.PORT ?? 0), '127.0.0.1'), 'listening')
  console.log(`The shop's history is at http://127.0.0.1:${server.address().port}/`)
  console.log('A price import has just taken cents for euros. Find it, and undo it. Ctrl+C stops the shop.')
  await stopped
} finally {
  server.close()
  server.closeAllConnections()
  if (!database && mongoose.connection.readyState === 1) await mongoose.connection.dropDatabase()
  await mongoose.disconnect()
  await database?.stop()
}
