import type { AnyModel } from '@goosetrail/core'
import type { Connection, Mongoose } from 'mongoose'
import type { TraceOptions } from './options.js'

const opened = new WeakMap<Mongoose, Map<string, Connection>>()

/** The connection for a model's rows, and how to close it if it is the plugin's own. */
export function connectionFor({ db, base }: AnyModel, { mongooseConnection, connectionUri }: TraceOptions) {
  if (mongooseConnection) return { connection: (mongooseConnection as Mongoose).connection ?? mongooseConnection }
  if (!connectionUri) return { connection: db }

  const byUri = opened.get(base) ?? new Map<string, Connection>()
  opened.set(base, byUri)
  const connection = byUri.get(connectionUri) ?? base.createConnection(connectionUri)
  if (!byUri.has(connectionUri)) connection.once('close', () => byUri.delete(connectionUri))
  byUri.set(connectionUri, connection)
  return { connection, close: () => connection.close() }
}
