import { randomUUID } from 'node:crypto'
import { createRequire } from 'node:module'
import { afterAll, afterEach, beforeAll, beforeEach, inject } from 'vitest'
import { withDatabase } from './server-uri.js'

export const major = Number(process.env.TEST_MONGOOSE)
export const isReplicaSet = process.env.TEST_SERVER === 'replica'
/** The follower refuses a sharded cluster, which can stand in for the replica set. */
export const canFollow = isReplicaSet && inject('servers').replica.kind === 'replica set'

/** The Mongoose under test. */
export const mongoose = createRequire(import.meta.url)(major === 8 ? 'mongoose8' : 'mongoose')

/** A run that was killed leaves its turn at the fail point taken, on a server that outlives it. */
const LONGEST_TURN_MS = 120_000

/** The tests that need what only one mongod or one replica set has, and a sharded cluster's router lacks. */
const NEEDS_MONGOD = [
  [/long-history\.once/, 'the profiler'],
  [/indexes\.once/, "one server's query plans"],
  [/kill\.test|shutdown\.test|kill -9/, "one server's sessions"],
  [/packages\/follower\//, "one replica set's change stream"],
]

/** Gives the calling test file a database of its own, on the server under test. */
export function useDatabase() {
  const name = `test_${randomUUID().slice(0, 8)}`
  const others = []
  let models = 0
  let failing = false
  let running
  const server = inject('servers')[process.env.TEST_SERVER]

  const db = {
    name,
    uri: withDatabase(server.uri, name),
    connection: undefined,

    /** Opens another connection, with a client of its own, that is closed after the file. */
    async connect(options, on = mongoose) {
      const connection = on.createConnection(db.uri, options)
      others.push(connection)
      return connection.asPromise()
    },

    /** Compiles a model under a fresh name. Each plugin is a function, or a pair of one and its options. */
    async model(definition, plugins = [], options = {}) {
      const schema = definition.instanceOfSchema ? definition : new mongoose.Schema(definition, options)
      for (const plugin of plugins) schema.plugin(...[plugin].flat())
      const model = db.connection.model(`Model${++models}`, schema)
      await model.init()
      return model
    },

    /** A collection's documents as the server holds them, by `_id`. Takes a model or a name. */
    raw(source, filter = {}, options = {}) {
      const collection = db.connection.db.collection(source.collection?.name ?? source)
      return collection.find(filter, { sort: { _id: 1 }, ...options }).toArray()
    },

    /**
     * The names of the commands that the connection sends while `work` runs.
     * It leaves out the question whether there is a follower, which is asked by the clock and not by the call.
     */
    async commands(work) {
      const sent = []
      const note = ({ commandName, command }) => command.find !== 'goosetrail.follower' && sent.push(commandName)
      const client = db.connection.getClient().on('commandStarted', note)
      try {
        await work()
      } finally {
        client.off('commandStarted', note)
      }
      return sent
    },

    /**
     * Sets the server's `failCommand` fail point for this file's connection, until the test ends.
     * The server has only one, so files that use it take turns.
     */
    async failCommand(mode, data) {
      if (!server.hasFailPoints) running.skip('The server was started without enableTestCommands.')
      const locks = db.connection.getClient().db('test_locks').collection('locks')
      while (!failing) {
        failing = await locks.insertOne({ _id: 'failCommand', at: Date.now() }).then(Boolean, async (error) => {
          if (error.code !== 11000) throw error
          await locks.deleteOne({ at: { $lt: Date.now() - LONGEST_TURN_MS } })
          await new Promise((resolve) => setTimeout(resolve, 20))
        })
      }
      await db.connection.db
        .admin()
        .command({ configureFailPoint: 'failCommand', mode, data: { ...data, appName: name } })
    },
  }

  beforeAll(async () => {
    db.connection = await db.connect({ appName: name, monitorCommands: true })
  })
  beforeEach((context) => {
    running = context
    const [, need] = NEEDS_MONGOD.find(([tests]) => tests.test(`${context.task.file.name} ${context.task.name}`)) ?? []
    if (need && server.kind === 'sharded cluster') context.skip(`A sharded cluster does not show ${need}.`)
  })
  afterEach(async () => {
    if (!failing) return
    await db.connection.db.admin().command({ configureFailPoint: 'failCommand', mode: 'off' })
    await db.connection.getClient().db('test_locks').collection('locks').deleteOne({ _id: 'failCommand' })
    failing = false
  })
  afterAll(async () => {
    await db.connection.dropDatabase()
    await Promise.all(others.map((connection) => connection.destroy()))
  })
  return db
}
