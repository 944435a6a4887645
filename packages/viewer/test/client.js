import { activityOf } from '@goosetrail/activity'
import { withContext } from '@goosetrail/core'
import { mongoose } from '@goosetrail/testing'
import { createViewer } from '@goosetrail/viewer'
import { afterAll } from 'vitest'

export const ORIGIN = 'http://app.test'
export const BASE = '/admin/history'

/** Returns a function that opens a database with these models: `{ Name: [fields, ...plugins] }`. */
export function useApplications(db) {
  const open = []
  afterAll(() => Promise.all(open.map((connection) => connection.dropDatabase())))
  return async (definitions, extend) => {
    const connection = db.connection.useDb(`${db.name}_${open.length}`)
    open.push(connection)
    const models = {}
    for (const [name, [fields, ...plugins]] of Object.entries(definitions)) {
      const schema = new mongoose.Schema(fields)
      for (const plugin of plugins) schema.plugin(...(Array.isArray(plugin) ? plugin : [plugin]))
      models[name] = connection.model(name, schema)
    }
    Object.assign(models, extend?.(models))
    await Promise.all(Object.values(models).map((model) => model.init()))
    await activityOf(connection).createIndexes()
    return { connection, ...models }
  }
}

/** Calls a viewer as a Fetch route. By default it is writable, and allows everything. */
export function clientOf({ connection }, options) {
  const defaults = { connection, basePath: BASE, authorize: () => true, actor: () => 'ann', writable: true }
  const { fetch } = createViewer({ ...defaults, ...options })
  async function send(path, init) {
    const response = await fetch(new Request(ORIGIN + BASE + path, init))
    const text = await response.text()
    const isJson = text !== '' && response.headers.get('content-type').startsWith('application/json')
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined }
  }
  return {
    fetch,
    send,
    get: (route, query) => send(`/api/${route}?${new URLSearchParams(query)}`),
    post: (route, body, headers) =>
      send(`/api/${route}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body: JSON.stringify(body),
      }),
  }
}

/** The bodies of all pages of a route. */
export async function pagesOf(client, route, query) {
  const pages = [(await client.get(route, query)).body]
  while (pages.at(-1).next) pages.push((await client.get(route, { ...query, cursor: pages.at(-1).next })).body)
  return pages
}

/** Runs `work` as one request, and then lets the clock move on, so that no two requests share an instant. */
export async function inRequest(id, work, more) {
  const result = await withContext({ id, actor: 'bob', ...more }, work)
  await new Promise((resolve) => setTimeout(resolve, 3))
  return result
}

/** Every document of the database, by collection. */
export async function contentsOf({ connection }) {
  const read = async (each) => [each.collectionName, await each.find().toArray()]
  return Object.fromEntries(await Promise.all((await connection.db.collections()).map(read)))
}
