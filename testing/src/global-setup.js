import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startReplicaSet, startStandalone } from './servers.js'

const running = (uri) => ({ getUri: () => uri, stop() {} })

/** Starts the two servers that all test files share, except those that the environment names. */
export default async function setUp(project) {
  // Tests create hundreds of collections, and on a disk each one waits for a sync.
  const { bavail = 0, bsize = 0 } = existsSync('/dev/shm') ? statfsSync('/dev/shm') : {}
  const folder = mkdtempSync(join(bavail * bsize > 6e9 ? '/dev/shm' : tmpdir(), 'goosetrail-'))
  const { TEST_STANDALONE_URI, TEST_REPLICA_URI } = process.env
  const [standalone, replica] = await Promise.all([
    TEST_STANDALONE_URI ? running(TEST_STANDALONE_URI) : startStandalone({ folder }),
    TEST_REPLICA_URI ? running(TEST_REPLICA_URI) : startReplicaSet({ folder }),
  ])
  project.provide('uris', { standalone: standalone.getUri(), replica: replica.getUri() })
  project.provide('folder', folder)
  return async () => {
    await Promise.all([standalone.stop(), replica.stop()])
    rmSync(folder, { recursive: true, force: true })
  }
}
