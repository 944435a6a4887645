import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { inspectServer } from './inspect-server.js'
import { startReplicaSet, startStandalone } from './servers.js'
import { startShardedCluster } from './sharded-cluster.js'

const roles = {
  standalone: { variable: 'TEST_STANDALONE_URI', start: startStandalone, kinds: ['standalone server'] },
  replica: {
    variable: 'TEST_REPLICA_URI',
    start: process.env.TEST_SHARDED ? startShardedCluster : startReplicaSet,
    kinds: ['replica set', 'sharded cluster'],
  },
}

/** Starts the two servers that all test files share, except those that the environment names. */
export default async function setUp(project) {
  // Tests create hundreds of collections, and on a disk each one waits for a sync.
  const { bavail = 0, bsize = 0 } = existsSync('/dev/shm') ? statfsSync('/dev/shm') : {}
  const folder = mkdtempSync(join(bavail * bsize > 6e9 ? '/dev/shm' : tmpdir(), 'goosetrail-'))
  const started = []
  const servers = {}

  async function open([role, { variable, start, kinds }]) {
    const own = process.env[variable] ? undefined : await start({ folder })
    if (own) started.push(own)
    const uri = own?.getUri() ?? process.env[variable]
    const server = await inspectServer(uri).catch((cause) => {
      throw new Error(`The server for ${variable} cannot be used: ${cause.message}`, { cause })
    })
    if (!kinds.includes(server.kind))
      throw new Error(`${variable} needs a ${kinds.join(' or a ')}, not a ${server.kind}.`)
    servers[role] = { ...server, uri }
  }
  async function tearDown() {
    await Promise.all(started.map((server) => server.stop()))
    rmSync(folder, { recursive: true, force: true })
  }

  const failure = (await Promise.allSettled(Object.entries(roles).map(open))).find(({ reason }) => reason)
  if (failure) {
    await tearDown()
    throw failure.reason
  }
  const names = Object.values(servers).map(({ kind, version }) => `a ${kind} (${version})`)
  if (project.isRootProject()) console.log(`Testing on ${names.sort().join(' and ')}.`)
  project.provide('servers', servers)
  project.provide('folder', folder)
  return tearDown
}
