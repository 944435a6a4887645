import type { IncomingMessage, ServerResponse } from 'node:http'
import { nodeHandler } from './http/node-handler.js'
import { settingsOf, type ViewerOptions } from './options.js'
import { respond } from './routes.js'

/** One handler for the page and its API, in two forms. Neither needs `this`. */
export interface Viewer {
  /** For Next.js, Hono, Bun and whatever else speaks Fetch. */
  readonly fetch: (request: Request) => Promise<Response>
  /** For Express, NestJS and `node:http`. */
  readonly node: (request: IncomingMessage, response: ServerResponse) => Promise<void>
}

/** Makes the handler that serves the history of a connection's models. It is read-only unless `writable` is set. */
export function createViewer(options: ViewerOptions): Viewer {
  const settings = settingsOf(options)
  const fetch = (request: Request) => respond(settings, request)
  return { fetch, node: nodeHandler(fetch) }
}
