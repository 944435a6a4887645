import { GoosetrailError, sharedState } from '@goosetrail/core/engine'
import { type Collection, type Db, type Document, MongoClient, type MongoClientOptions } from 'mongodb'

export interface ConnectOptions extends MongoClientOptions {
  databaseName: string
}

export interface Connection {
  readonly client: MongoClient
  readonly db: Db
}

interface State {
  opening?: (Connection & { readonly uri: string; readonly done: Promise<void> }) | undefined
  open?: Connection | undefined
}

const state = sharedState<State>('datalayer.connection', () => ({}))

// Applications match on the prefix that mongo-datalayer gave these messages.
const failure = (code: string, message: string, cause?: unknown) =>
  new GoosetrailError(code, `[mongo-datalayer] ${message}`, { cause })

function clientFor(uri: string, options: MongoClientOptions): MongoClient {
  const inUri = (name: string) => uri.match(new RegExp(`[?&]${name}=(\\d+)`, 'i'))?.[1]
  const least = options.minPoolSize ?? inUri('minPoolSize')
  const maxPoolSize = Number(options.maxPoolSize ?? inUri('maxPoolSize') ?? Math.max(10, Number(least ?? 0)))
  const minPoolSize = Number(least ?? Math.min(2, maxPoolSize))
  try {
    return new MongoClient(uri, { ...options, maxPoolSize, minPoolSize })
  } catch (cause) {
    throw failure('INVALID_OPTION', `connect() got a bad URI or option: ${(cause as Error).message}`, cause)
  }
}

/** Opens the client that all layers share. Options other than `databaseName` go to `MongoClient`. */
export async function connect(uri: string | undefined, options: ConnectOptions): Promise<void> {
  const { databaseName, ...clientOptions } = options ?? {}
  const { opening } = state
  if (opening) {
    if ((uri ?? opening.uri) === opening.uri && (databaseName ?? opening.db.databaseName) === opening.db.databaseName) {
      return opening.done
    }
    throw failure('ALREADY_CONNECTED', 'Already connected to another server or database. Call disconnect() first.')
  }
  if (typeof uri !== 'string' || !uri) throw failure('INVALID_ARGUMENT', 'connect() requires a MongoDB URI.')
  if (typeof databaseName !== 'string' || !databaseName) {
    throw failure('INVALID_OPTION', 'connect() requires a databaseName.')
  }

  const client = clientFor(uri, clientOptions)
  const db = client.db(databaseName)
  const isCurrent = () => state.opening?.client === client
  const done = client.connect().then(
    () => {
      if (isCurrent()) state.open = { client, db }
    },
    async (error) => {
      if (isCurrent()) state.opening = undefined
      await client.close()
      throw error
    },
  )
  state.opening = { client, db, uri, done }
  return done
}

/** Closes the shared client, if there is one. */
export async function disconnect(): Promise<void> {
  const { opening } = state
  state.opening = undefined
  state.open = undefined
  // Whoever called `connect` gets its error.
  await opening?.done.catch(() => {})
  await opening?.client.close()
}

/** Whether `connect` has finished, and `disconnect` has not been called since. */
export const isConnected = (): boolean => state.open !== undefined

export const isOpen = (connection: Connection): boolean => state.open === connection

export function currentConnection(): Connection {
  if (state.open) return state.open
  throw failure('NOT_CONNECTED', 'No connection. Call connect(uri, { databaseName }) before using DataLayer.')
}

/** The driver's database. */
export const getDb = (): Db => currentConnection().db

/** The driver's collection. Writes through it get no stamps and no history. */
export const getCollection = <T extends Document = Document>(name: string): Collection<T> => getDb().collection<T>(name)
