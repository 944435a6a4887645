import { basename, dirname, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { GoosetrailError } from '@goosetrail/core'
import type { RegisteredModel } from '@goosetrail/core/internal'
import { didYouMean } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { describeFailure } from '../output/failure.js'
import { badConfig } from './config-file.js'
import { importConfig } from './import-config.js'
import { type Libraries, loadLibraries, loadMongoose } from './packages.js'
import { reachServer, serverOf } from './reach-server.js'

/** The user's application, as its config has set it up. */
export interface Application extends Libraries {
  /** The config's folder, from which packages are loaded. */
  readonly folder: string
  readonly connection: Connection
  /** Those that have plugins. */
  readonly models: readonly RegisteredModel[]
}

export interface Opening {
  readonly timeout: number
  /** Keeps Mongoose from creating collections and indexes as the models are compiled. */
  readonly readOnly: boolean
  /** Takes what must be done when the command ends. */
  defer(cleanUp: () => unknown): void
}

/** `mongoose.connect` resolves to Mongoose itself, so that stands for its connection. */
function connectionIn(value: unknown): Connection | undefined {
  return [value, Object(value).connection].find((each) => typeof Object(each).getClient === 'function')
}

/** The innermost place in the application's own code that an error has come through, such as ` (in user.js:12)`. */
function originOf(error: unknown, folder: string): string {
  const frames = String(Object(error).stack).matchAll(/^\s+at (?:.*? \()?(?:async )?(.+?):(\d+):\d+\)?$/gm)
  for (const [, place = '', line] of frames) {
    const path = place.startsWith('file:') ? fileURLToPath(place) : place
    if (path.startsWith(folder) && !path.includes('node_modules')) return ` (in ${relative(folder, path)}:${line})`
  }
  return ''
}

async function connect(file: string, { defer }: Opening): Promise<Connection> {
  const name = basename(file)
  const failed = (error: unknown) => {
    const isServers = /^Mongo(ose)?(Server|Network)/.test(Object(error).name)
    throw isServers
      ? error
      : badConfig(`${name} failed: ${describeFailure(error)}${originOf(error, dirname(file))}`, error)
  }
  const setUp = await importConfig(file).catch((error) =>
    error instanceof GoosetrailError && error.code === 'INVALID_CONFIG' ? Promise.reject(error) : failed(error),
  )
  if (typeof setUp !== 'function')
    throw badConfig(`${name} must export by default a function that resolves to a Mongoose connection.`)
  const connection = connectionIn(await (async () => setUp())().catch(failed))
  if (!connection) throw badConfig(`The function in ${name} must return the Mongoose connection of your models.`)
  await connection.asPromise()
  if (connection.readyState !== 1) throw badConfig(`${name} returns a connection that is not open. Connect it first.`)
  defer(() => connection.close())
  return connection
}

export async function openApplication(file: string, opening: Opening): Promise<Application> {
  const folder = dirname(file)
  const mongoose = await loadMongoose(folder)
  for (const option of opening.readOnly ? (['autoIndex', 'autoCreate'] as const) : []) {
    const before = mongoose.get(option)
    mongoose.set(option, false)
    opening.defer(() => mongoose.set(option, before))
  }
  const connection = await reachServer(mongoose, opening.timeout, () => connect(file, opening))
  const libraries = await loadLibraries(folder)
  const models = libraries.core.registryOf(connection)
  // Otherwise a nightly `verify` would pass without having looked at anything.
  if (models.length === 0)
    throw badConfig(`The connection from ${basename(file)} has no model with a Goosetrail plugin. Import them there.`)
  return { ...libraries, folder, connection, models }
}

export const databaseOf = ({ connection }: Application): string => `${connection.name} on ${serverOf(connection)}`

/** The models of a name: several where it has a collection for each tenant. */
export function modelsNamed({ models, connection }: Application, name: string): RegisteredModel[] {
  const found = models.filter(({ model }) => model.modelName === name)
  if (found.length > 0) return found
  const known = models.map(({ model }) => model.modelName)
  const message = Object.hasOwn(connection.models, name)
    ? `${name} has no Goosetrail plugin.`
    : `There is no model '${name}'.${didYouMean(name, known)}`
  throw new GoosetrailError('UNKNOWN_MODEL', message)
}

export function modelNamed(application: Application, name: string): RegisteredModel {
  const [first, second] = modelsNamed(application, name)
  if (!second) return first as RegisteredModel
  const message = `${name} has several collections. Give --config a file that compiles it for just one.`
  throw new GoosetrailError('UNKNOWN_MODEL', message)
}
