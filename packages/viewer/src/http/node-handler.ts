import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { json } from './reply.js'

/** What Express and its body parsers add. */
type Incoming = IncomingMessage & { readonly originalUrl?: string; readonly body?: unknown }

function bodyOf(incoming: Incoming): RequestInit['body'] {
  const { method, body } = incoming
  if (method === 'GET' || method === 'HEAD') return null
  if (incoming.readableEnded)
    return typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body)
  // Read on demand. Giving up on it must leave the socket open, for the refusal.
  const chunks = incoming.iterator({ destroyOnReturn: false })
  const source = {
    async pull(controller: ReadableStreamDefaultController<Uint8Array>) {
      const { done, value } = await chunks.next()
      return done ? controller.close() : controller.enqueue(Buffer.from(value))
    },
  }
  return new ReadableStream(source, { highWaterMark: 0 })
}

function requestOf(incoming: Incoming, signal: AbortSignal): Request | undefined {
  try {
    const headers = new Headers()
    for (const [name, values = []] of Object.entries(incoming.headers))
      for (const value of name.startsWith(':') ? [] : [values].flat()) headers.append(name, value)
    const scheme = 'encrypted' in Object(incoming.socket) ? 'https' : 'http'
    const { origin } = new URL(`${scheme}://${incoming.headers.host ?? incoming.headers[':authority'] ?? 'localhost'}`)
    const path = incoming.originalUrl ?? incoming.url ?? '/'
    if (!path.startsWith('/')) return undefined
    const init = { method: incoming.method, headers, body: bodyOf(incoming), duplex: 'half', signal } as const
    return Object.assign(new Request(origin + path, init), { node: incoming })
  } catch {
    return undefined
  }
}

/** Serves a Fetch handler from a Node server. It changes no global, and never rejects. */
export function nodeHandler(fetch: (request: Request) => Promise<Response>) {
  return async (incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> => {
    const closed = new AbortController()
    outgoing.once('close', () => closed.abort())
    const request = requestOf(incoming, closed.signal)
    const { status, headers, body } = request
      ? await fetch(request)
      : json({ code: 'INVALID_ARGUMENT', message: 'The request is malformed.' }, 400)
    try {
      // The rest of a body that was refused is not worth receiving.
      const isUnread = request?.body && !incoming.complete
      outgoing.writeHead(status, { ...Object.fromEntries(headers), ...(isUnread && { connection: 'close' }) })
      await pipeline(body ? Readable.fromWeb(body) : Readable.from([]), outgoing)
    } catch {
      // The client has gone, or an export has failed midway, which must not pass for a complete one.
      outgoing.destroy()
    }
  }
}
