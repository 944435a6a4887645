import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startReplicaSet, startStandalone } from './servers.js'

/** Starts the two servers that all test files share. */
export default async function setUp(project) {
  // Tests create hundreds of collections, and on a disk each one waits for a sync.
  const { bavail = 0, bsize = 0 } = existsSync('/dev/shm') ? statfsSync('/dev/shm') : {}
  const folder = mkdtempSync(join(bavail * bsize > 6e9 ? '/dev/shm' : tmpdir(), 'goosetrail-'))
  const [standalone, replica] = await Promise.all([startStandalone({ folder }), startReplicaSet({ folder })])
  project.provide('uris', { standalone: standalone.getUri(), replica: replica.getUri() })
  project.provide('folder', folder)
  return async () => {
    await Promise.all([standalone.stop(), replica.stop()])
    rmSync(folder, { recursive: true, force: true })
  }
}
