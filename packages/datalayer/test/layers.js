import { configureTracker, connect, disconnect, getCollection, getDb } from '@goosetrail/datalayer'
import { major, useDatabase } from '@goosetrail/testing'
import { ObjectId } from 'mongodb'
import { afterAll, afterEach, beforeAll, describe } from 'vitest'

export const id = (number) => new ObjectId(number.toString(16).padStart(24, '0'))
export const user = { id: id(0xa11ce).toHexString(), password: 'never stored' }

export const STORAGES = {
  rows: {},
  pages: { archiveAfter: 3 },
  inline: { storage: 'inline' },
}

const GLOBALS = 'track storage collection historyField maxHistory ignoreFields meta logger revisionField transactions'

/** The error code that a call ends with. */
export const codeOf = async (call) => {
  try {
    return { returned: await call() }
  } catch (error) {
    return error.code
  }
}

/** A suite with the shared client connected. Mongoose plays no part, so it runs under one major only. */
export function withLayers(title, suite) {
  describe.skipIf(major === 8)(title, () => {
    const db = useDatabase()
    const open = () => connect(db.uri, { databaseName: db.name, monitorCommands: true, appName: db.name })
    let names = 0
    beforeAll(open)
    afterEach(() => configureTracker(Object.fromEntries(GLOBALS.split(' ').map((name) => [name, null]))))
    afterAll(disconnect)

    suite({
      db,
      open,
      fresh: () => `things${++names}`,
      raw: (name, filter = {}, options = {}) =>
        getCollection(name)
          .find(filter, { sort: { _id: 1 }, ...options })
          .toArray(),
      async commands(work) {
        const sent = []
        const note = ({ commandName }) => sent.push(commandName)
        const client = getDb().client.on('commandStarted', note)
        try {
          await work()
        } finally {
          client.off('commandStarted', note)
        }
        return sent
      },
    })
  })
}
