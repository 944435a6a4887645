import { spawnSync } from 'node:child_process'
import { existsSync, rmSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { MongoBinary } from 'mongodb-memory-server-core'

const DEFAULT_VERSION = '8.0.23'
const CONDA_CLIENTS = ['micromamba', 'mamba', 'conda']
const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'goosetrail')

const executable = (name) => (process.platform === 'win32' ? `${name}.exe` : name)
const runs = (path) => existsSync(path) && spawnSync(path, ['--version']).status === 0

function onPath(name) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return folders.map((folder) => join(folder, executable(name))).find(runs)
}

function fromCondaForge(version) {
  const prefix = join(cache, `mongodb-${version}`)
  const mongod = join(prefix, process.platform === 'win32' ? 'Library/bin' : 'bin', executable('mongod'))
  if (runs(mongod)) return mongod
  const client = CONDA_CLIENTS.map(onPath).find(Boolean)
  if (!client) throw new Error(`none of ${CONDA_CLIENTS.join(', ')} is on PATH`)

  console.error(`Fetching MongoDB ${version} from conda-forge...`)
  rmSync(prefix, { recursive: true, force: true })
  const channel = ['--override-channels', '--channel', 'conda-forge']
  const install = spawnSync(client, [
    'create',
    '--yes',
    '--quiet',
    '--prefix',
    prefix,
    ...channel,
    `mongodb=${version}`,
  ])
  if (install.status !== 0) throw new Error(install.error?.message ?? String(install.stderr).trim())
  if (!runs(mongod)) throw new Error('its mongod does not start here')
  return mongod
}

async function fetchVersion(version) {
  if (!/^\d+\.\d+\.\d+$/.test(version))
    throw new Error(`TEST_MONGODB_VERSION is ${version}. Give a whole version, such as ${DEFAULT_VERSION}.`)
  const sources = {
    'conda-forge': () => fromCondaForge(version),
    "MongoDB's own download": () => MongoBinary.getPath({ version, downloadDir: cache }),
  }
  const failures = []
  for (const [source, get] of Object.entries(sources)) {
    try {
      return await get()
    } catch (error) {
      failures.push(`- ${source}: ${error.message}`)
    }
  }
  throw new Error(
    `MongoDB ${version} could not be fetched.\n${failures.join('\n')}\n` +
      'Set MONGOMS_SYSTEM_BINARY to the path of mongod 6.0 or later. The demo also takes MONGODB_URI.',
  )
}

/** The path of a mongod: the one that the user names by its path or its version, or has on PATH, or else a download. */
export async function mongodBinary() {
  const { MONGOMS_SYSTEM_BINARY: named, TEST_MONGODB_VERSION: version } = process.env
  if (named && version) throw new Error('Set MONGOMS_SYSTEM_BINARY or TEST_MONGODB_VERSION, not both.')
  if (version) return fetchVersion(version)
  if (!named) return onPath('mongod') ?? fetchVersion(DEFAULT_VERSION)
  if (runs(named)) return named
  throw new Error(`MONGOMS_SYSTEM_BINARY is ${named}, which is not a mongod that runs here.`)
}

/** The path of the mongos beside that mongod. Undefined without one: of MongoDB's own download, only mongod is unpacked. */
export async function mongosBinary() {
  return [join(dirname(await mongodBinary()), executable('mongos'))].find(runs)
}
