import { GoosetrailError } from '@goosetrail/core'
import type { Connection, Mongoose } from 'mongoose'
import { describeFailure, UNREADABLE_URI } from '../output/failure.js'

const CONNECTING = 2
const POLL_MS = 100

/** What the driver knows while it connects. It has no public way to ask, so each step may be missing. */
interface ConnectingClient {
  readonly s?: { readonly url?: string }
  readonly topology?: { readonly description?: { readonly error?: Error | null } }
}

/** The driver takes what follows an unescaped `@` in a password for the host, and its errors would name it. */
export const hasStrayAt = (uri: string): boolean => /^[^@]*@[^=]*@/.test(uri)

const clientOf = (connection: Connection) => connection.getClient() as ConnectingClient | undefined

/** The hosts that a connection was given, without credentials. */
export function serverOf(connection: Connection): string {
  const { srvHost, hosts = [] } = connection.getClient()?.options ?? {}
  return srvHost ?? hosts.join(',')
}

function unreachable(connection: Connection, seconds: number): GoosetrailError {
  const cause = clientOf(connection)?.topology?.description?.error
  const reason = cause ? ` (${describeFailure(cause)})` : ''
  const message = `The server ${serverOf(connection)} cannot be reached within ${seconds}s${reason}.`
  return new GoosetrailError('SERVER_UNREACHABLE', `${message} Check the address, or raise --timeout.`)
}

/** Runs code that connects, and fails if a connection takes too long to open. The driver would wait 30 seconds. */
export async function reachServer<T>(mongoose: Mongoose, seconds: number, connect: () => Promise<T>): Promise<T> {
  const earlier = new Set(mongoose.connections.filter(({ readyState }) => readyState !== 0))
  const opened = () => mongoose.connections.filter((connection) => !earlier.has(connection))
  const waited = new Map<Connection, number>()
  let timer: NodeJS.Timeout | undefined
  const overdue = new Promise<never>((_, reject) => {
    // Counted in ticks and not by the clock, as compiling the models can keep a connection from its turn.
    timer = setInterval(() => {
      for (const connection of opened().filter(({ readyState }) => readyState === CONNECTING)) {
        const ms = (waited.get(connection) ?? 0) + POLL_MS
        waited.set(connection, ms)
        if (ms >= seconds * 1000) reject(unreachable(connection, seconds))
      }
    }, POLL_MS).unref()
  })
  try {
    return await Promise.race([connect(), overdue])
  } catch (error) {
    const isMisread = opened().some((connection) => hasStrayAt(clientOf(connection)?.s?.url ?? ''))
    for (const connection of waited.keys())
      connection
        .getClient()
        ?.close()
        .catch(() => {})
    throw isMisread ? new GoosetrailError('INVALID_URI', UNREADABLE_URI) : error
  } finally {
    clearInterval(timer)
  }
}
