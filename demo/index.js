// Starts a server, or takes the one in MONGODB_URI, and tells the story in a scratch database.
import { randomUUID } from 'node:crypto'
import { startReplicaSet } from '@goosetrail/testing/servers'
import mongoose from 'mongoose'
import { tellStory } from './story.js'
import { tellUndoStory } from './undo-story.js'

const server = process.env.MONGODB_URI ? undefined : await startReplicaSet()
try {
  const dbName = `goosetrail_demo_${randomUUID().slice(0, 8)}`
  await mongoose.connect(server?.getUri() ?? process.env.MONGODB_URI, { dbName })
  await tellStory()
    .then(tellUndoStory)
    .finally(() => mongoose.connection.dropDatabase())
} finally {
  await mongoose.disconnect()
  await server?.stop()
}
