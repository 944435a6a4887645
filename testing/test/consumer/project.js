import { execFile } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, inject } from 'vitest'
import { withDatabase } from '../../src/server-uri.js'
import { root } from '../../src/workspace.js'

// Nothing of the checkout may be found through the environment, apart from its tools.
const { NODE_PATH, ...inherited } = process.env
export const env = { ...inherited, PATH: join(root, 'node_modules', '.bin') + delimiter + process.env.PATH }

/** Runs a command, and returns its output. If it fails, the output is in the error. */
export async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command === 'node' ? process.execPath : command, args, {
    cwd,
    env,
  }).catch((error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)))
  return stdout
}

/** A folder outside the checkout, removed after the calling test file. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'goosetrail-consumer-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Where `pack` puts a package. */
export const tarball = (name) => join(inject('folder'), `${name}.tgz`)

/** Packs a package as it is built, once for all test files of a run. */
export async function pack({ name, folder }) {
  if (existsSync(tarball(name))) return
  const unfinished = tarball(`${name}-${randomUUID()}`)
  // Packing would otherwise build again, and empty `dist` under the tests that run beside these.
  await run(folder, 'pnpm', 'pack', '--config.ignore-scripts=true', '--out', unfinished)
  renameSync(unfinished, tarball(name))
}

/** Writes a text as it is, and anything else as JSON, which is also YAML. */
export function write(file, content) {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content))
}

/** The version of a package that the checkout has installed for `folder`. */
export const versionOf = (name, folder) =>
  JSON.parse(readFileSync(createRequire(join(root, folder, 'package.json')).resolve(`${name}/package.json`))).version

/** Copies the files that git tracks, or would, and commits them in a new repository. */
export async function copyRepository(to) {
  const files = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  const deleted = await run(root, 'git', 'ls-files', '-z', '--deleted')
  for (const file of files.split('\0')) {
    if (file && !deleted.split('\0').includes(file)) cpSync(join(root, file), join(to, file))
  }
  await run(to, 'git', 'init', '--initial-branch=main')
  await run(to, 'git', 'add', '.')
  await run(to, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Copy')
  return (await run(to, 'git', 'rev-parse', 'HEAD')).trim()
}

/** Uses entry points in an installed project, and returns the exports of each. */
export async function useEntries(project, how, entries) {
  cpSync(new URL('use.cjs', import.meta.url), join(project, 'use.cjs'))
  const uri = withDatabase(inject('servers').standalone.uri, `consumer_${randomUUID().slice(0, 8)}`)
  return JSON.parse(await run(project, 'node', 'use.cjs', how, uri, ...entries))
}
