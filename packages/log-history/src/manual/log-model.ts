import { createRequire } from 'node:module'
import { asSideSchema, GoosetrailError } from '@goosetrail/core'
import { giveWayToApplication, listedSideModel, mongooseOf } from '@goosetrail/core/internal'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { Connection, Document, Model, Mongoose, Schema } from 'mongoose'
import type { LogHistoryEntry } from '../row.js'
import { fieldLogSchema, namesFor, rowSchema } from '../row-schema.js'

export interface LogHistoryDocument extends Omit<Document, 'model'>, LogHistoryEntry {}
export type LogHistoryModel = Model<LogHistoryDocument>

const owners = new Map<string, Mongoose>()

/** Notes which Mongoose has compiled a log model, for the functions that are only given its name. */
export const noteMongoose = (logModelName: string, mongoose: Mongoose): void => void owners.set(logModelName, mongoose)

/** The application's Mongoose, for a script that has no model to ask. It is only loaded then. */
const installedMongoose = (): Mongoose => createRequire(import.meta.url)('mongoose')

/** The model of a log collection, on `logConnection` or else on the default connection. */
export function getLogHistoryModel(
  modelName?: string,
  singleCollection = false,
  logConnection?: Connection,
): LogHistoryModel {
  const owner = '[mongoose-log-history] getLogHistoryModel'
  checkOptions(
    owner,
    { singleCollection, logConnection },
    { singleCollection: is.boolean, logConnection: is.connection },
  )
  if (!singleCollection && !is.string.accepts(modelName)) {
    throw new GoosetrailError('INVALID_OPTION', `${owner}: \`modelName\` is required without \`singleCollection\`.`)
  }
  const names = namesFor(modelName, singleCollection)
  const connection = logConnection ?? (owners.get(names.modelName) ?? installedMongoose()).connection
  let model = listedSideModel(connection, names.modelName, names.name)
  if (!model) {
    model = connection.model(names.modelName, asSideSchema(rowSchema(mongooseOf(connection))), names.name)
    giveWayToApplication(model)
  }
  return model as unknown as LogHistoryModel
}

/** A schema that is made on first use, so that importing this package loads no Mongoose. */
function lazySchema(make: (mongoose: Mongoose) => Schema): Schema {
  let schema: Schema | undefined
  const real = () => (schema ??= make(installedMongoose()))
  return new Proxy({} as Schema, {
    get: (_, key) => Reflect.get(real(), key),
    set: (_, key, value) => Reflect.set(real(), key, value),
    has: (_, key) => key in real(),
    deleteProperty: (_, key) => Reflect.deleteProperty(real(), key),
    ownKeys: () => Reflect.ownKeys(real()),
    getPrototypeOf: () => Reflect.getPrototypeOf(real()),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(real(), key)
      return descriptor && { ...descriptor, configurable: true }
    },
  })
}

/** The schema of an item of a row's `logs`. */
export const logSchema: Schema = lazySchema(fieldLogSchema)

/** The schema of a row, for a model of your own. */
export const logHistorySchema: Schema = lazySchema((mongoose) => asSideSchema(rowSchema(mongoose)))
