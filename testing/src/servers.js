import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { MongoMemoryReplSet, MongoMemoryServer } from 'mongodb-memory-server-core'
import { mongodBinary } from './mongod-binary.js'

// A transaction must fit in a fraction of the cache, and the tests record a document of 16 MB three times over.
const args = ['--setParameter', 'enableTestCommands=1', '--wiredTigerCacheSizeGB', '3']

async function binary() {
  process.env.MONGOMS_SYSTEM_BINARY_VERSION_CHECK = 'false'
  return { systemBinary: await mongodBinary() }
}

const instance = (folder) => ({ launchTimeout: 60_000, dbPath: folder && mkdtempSync(join(folder, 'data-')) })

/** Starts a standalone mongod, with its data under `folder` if given. The result has `getUri()` and `stop()`. */
export async function startStandalone({ folder } = {}) {
  return MongoMemoryServer.create({
    binary: await binary(),
    instance: { ...instance(folder), args, storageEngine: 'wiredTiger' },
  })
}

/** Starts a replica set of `count` nodes, in the same way. With `users`, it asks for credentials. `flags` go to each mongod. */
export async function startReplicaSet({ count = 1, folder, name, users, flags = [] } = {}) {
  return MongoMemoryReplSet.create({
    binary: await binary(),
    instanceOpts: Array.from({ length: count }, () => instance(folder)),
    replSet: {
      count,
      ...(name && { name }),
      args: [...args, ...flags],
      storageEngine: 'wiredTiger',
      auth: { enable: Boolean(users), extraUsers: users },
    },
  })
}
