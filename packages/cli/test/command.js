import { randomUUID } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { afterEach, inject } from 'vitest'
import { withDatabase } from '../../../testing/src/server-uri.js'
import { useFolder } from '../../../testing/test/consumer/project.js'
import { run } from '../src/run.js'

/** Runs the command in this process. `onOutput(text, stop)` sees each write, and can press Ctrl-C. */
export async function goosetrail(cwd, args, { onOutput, isTTY = false } = {}) {
  const stopping = new AbortController()
  const output = { stdout: '', stderr: '' }
  const stream = (name) => ({
    isTTY,
    write(text, done) {
      output[name] += text
      done(onOutput?.(text, () => stopping.abort()) || undefined)
    },
  })
  const host = { cwd, env: {}, signal: stopping.signal, stdout: stream('stdout'), stderr: stream('stderr') }
  const code = await run(typeof args === 'string' ? args.split(' ') : args, host)
  return {
    code,
    ...output,
    get json() {
      return JSON.parse(output.stdout)
    },
  }
}

/** Returns a function that makes a folder with these files, outside the checkout. */
export function useProjects() {
  const root = useFolder()
  return (files = {}) => {
    const folder = join(root, randomUUID())
    mkdirSync(folder)
    for (const [name, content] of Object.entries({ 'package.json': '{}', ...files }))
      writeFileSync(join(folder, name), content)
    return folder
  }
}

/** Compiles a model. Each plugin is a function, or a pair of one and its options. */
export function model(connection, name, fields, plugins) {
  const schema = new mongoose.Schema({ _id: Number, ...fields }, { versionKey: false })
  for (const plugin of plugins) schema.plugin(...[plugin].flat())
  return connection.model(name, schema)
}

const configs = new Map()

/**
 * Returns a function that opens an application for one test, in a database of its own. `compile(connection)` is
 * called for the test's connection, and again whenever the command loads the config.
 */
export function useApplications() {
  const db = useDatabase()
  const project = useProjects()
  const opened = []
  globalThis.goosetrailTestConfigs = configs
  afterEach(async () => {
    configs.clear()
    for (const connection of opened.splice(0)) await connection.dropDatabase().then(() => connection.destroy())
  })

  async function open(compile, server = 'replica') {
    const name = `${db.name}_${randomUUID().slice(0, 8)}`
    const uri = withDatabase(inject('servers')[server].uri, name)
    const connect = () => {
      const connection = mongoose.createConnection(uri)
      compile(connection)
      return connection
    }
    configs.set(name, connect)
    const folder = project({ 'goosetrail.config.mjs': `export default () => goosetrailTestConfigs.get('${name}')()` })
    const connection = await connect().asPromise()
    opened.push(connection)
    await Promise.all(Object.values(connection.models).map((each) => each.init()))
    const raw = (collection, filter = {}) =>
      connection.db.collection(collection).find(filter).sort({ _id: 1 }).toArray()

    /** Every document of the database, by collection. */
    async function dump() {
      const names = (await connection.db.collections()).map(({ collectionName }) => collectionName).sort()
      return Object.fromEntries(await Promise.all(names.map(async (each) => [each, await raw(each)])))
    }
    return { ...connection.models, name, connection, raw, dump, run: (...args) => goosetrail(folder, ...args) }
  }
  return Object.assign(open, { db, project })
}
