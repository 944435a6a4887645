import { randomBytes, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'

const COOKIE = 'goosetrail'

const secret = () => randomBytes(24).toString('base64url')

function isSame(given: string | null | undefined, expected: string): boolean {
  const bytes = Buffer.from(given ?? '')
  return bytes.length === expected.length && timingSafeEqual(bytes, Buffer.from(expected))
}

/** Lets in the one browser that first shows the token. Other users of the machine can reach a loopback port too. */
export class TokenGate {
  /** A browser sends its cookies to every port of a host, so only a path keeps this one from other local servers. */
  readonly basePath = `/${randomBytes(8).toString('hex')}`
  readonly token = secret()
  readonly #session = secret()
  #isSpent = false

  /** Whether the request may go on. If not, it has been answered. */
  admits(request: IncomingMessage, response: ServerResponse): boolean {
    const answer = (status: number, text: string, headers = {}) => {
      response.writeHead(status, { 'content-type': 'text/plain', 'cache-control': 'no-store', ...headers }).end(text)
      return false
    }
    const port = request.socket.localPort
    // Another site can point its own name at this address.
    if (![`127.0.0.1:${port}`, `localhost:${port}`].includes(request.headers.host ?? ''))
      return answer(403, 'This server only answers to 127.0.0.1.\n')

    const [path, query] = (request.url ?? '').split('?')
    const home = `${this.basePath}/`
    const token = new URLSearchParams(query).get('token')
    if (request.method === 'GET' && !this.#isSpent && isSame(token, this.token)) {
      this.#isSpent = true
      const cookie = `${COOKIE}=${this.#session}; Path=${this.basePath}; HttpOnly; SameSite=Lax`
      return answer(303, '', { location: home, 'set-cookie': cookie })
    }
    const cookies = request.headers.cookie?.split(/;\s*/) ?? []
    if (!cookies.some((cookie) => isSame(cookie, `${COOKIE}=${this.#session}`)))
      return answer(403, 'Open the link that `goosetrail ui` printed. It works once: for another, start it again.\n')
    return token === null && path?.startsWith(home) ? true : answer(303, '', { location: home })
  }
}
