import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import mongoose from 'mongoose'
import { mongosBinary } from './mongod-binary.js'
import { startReplicaSet } from './servers.js'

export const SHARDS = ['first', 'second']

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

const addressOf = (set) => `${set.replSetOpts.name}/127.0.0.1:${set.servers[0].instanceInfo.port}`

/** Starts a config server, two shards of one node each, and a router. The result has `getUri()` and `stop()`. */
export async function startShardedCluster({ folder } = {}) {
  const binary = await mongosBinary()
  if (!binary) throw new Error('A sharded cluster needs a mongos in the folder of mongod. conda-forge has both.')
  const sets = []
  let router
  let routerEnded

  async function stop() {
    router?.kill('SIGKILL')
    await routerEnded
    await Promise.all(sets.map((set) => set.stop()))
  }

  try {
    sets.push(await startReplicaSet({ folder, name: 'config', flags: ['--configsvr'] }))
    for (const name of SHARDS) sets.push(await startReplicaSet({ folder, name, flags: ['--shardsvr'] }))
    const [config, ...shards] = sets.map(addressOf)
    const port = await freePort()
    const flags = ['--bind_ip', '127.0.0.1', '--nounixsocket', '--setParameter', 'enableTestCommands=1']
    router = spawn(binary, ['--configdb', config, '--port', port, ...flags], { stdio: 'ignore' })
    routerEnded = once(router, 'exit')

    const getUri = (database = '') => `mongodb://127.0.0.1:${port}/${database}`
    const client = await mongoose.mongo.MongoClient.connect(getUri(), { serverSelectionTimeoutMS: 60_000 })
    try {
      for (const shard of shards) await client.db('admin').command({ addShard: shard })
    } finally {
      await client.close()
    }
    return { getUri, stop }
  } catch (error) {
    await stop()
    throw error
  }
}
