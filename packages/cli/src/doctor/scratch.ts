import { randomBytes } from 'node:crypto'
import type * as coreModule from '@goosetrail/core'
import { type AnyModel, type AnySchema, GoosetrailError } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { MongoClient } from 'mongodb'
import type { Connection, Mongoose } from 'mongoose'
import { loadIfInstalled, loadPackage } from '../application/packages.js'
import { describeFailure, wrongUse } from '../output/failure.js'
import { orderSchema } from './write-paths.js'

/** A plain and a recorded model in a database that is the doctor's own. */
export interface Scratch {
  readonly connection: Connection
  readonly Plain: AnyModel
  readonly Recorded: AnyModel
  /** The installed recorders that `Recorded` has, besides the doctor's own. */
  readonly recorders: readonly string[]
  /** The documents of a collection, from the primary and past every plugin. */
  read(collection: string): Promise<Doc[]>
}

/** The collection in which the doctor's own recorder keeps both sides of each change. */
export const CHANGES = 'changes'
export const REVISION_FIELD = '__rev'
/** The doctor's recorder fails, after storing its row, for a document that gets this status. */
export const UNRECORDABLE = 'unrecordable'

const RECORDERS = { 'patch-history': 'patchHistory', 'log-history': 'logHistory', archiver: 'archiver' }
const UNAUTHORIZED = [13, 8000]

export const scratchName = (): string => `goosetrail_doctor_${randomBytes(6).toString('hex')}`

function witness({ definePlugin }: typeof coreModule) {
  return definePlugin('doctor', () => (target) => {
    const schema = new target.model.base.Schema({}, { strict: false })
    const side = target.sideCollection({ modelName: 'Change', name: CHANGES, schema })
    return {
      async record(changes, { insert }) {
        const rows = changes.map(({ id, revision, exact }) => ({
          id,
          revision,
          before: exact.before,
          after: exact.after,
        }))
        await insert(side, rows)
        if (changes.some(({ after }) => after?.status === UNRECORDABLE)) throw new Error('This failure is a test.')
      },
    }
  })
}

async function compile(folder: string, mongoose: Mongoose, connection: Connection): Promise<Scratch> {
  const core = await loadPackage<typeof coreModule>(folder, '@goosetrail/core')
  const schema = orderSchema(mongoose).plugin(witness(core))
  // The application's own settings are global, and must not decide what is proved.
  core.configure(schema, {
    capture: 'inline',
    transactions: 'auto',
    onRecordError: 'throw',
    revisionField: REVISION_FIELD,
  })
  const recorders: string[] = []
  for (const [name, member] of Object.entries(RECORDERS)) {
    const installed = await loadIfInstalled<Record<string, (schema: AnySchema) => void>>(folder, `@goosetrail/${name}`)
    if (!installed?.[member]) continue
    schema.plugin(installed[member])
    recorders.push(name)
  }
  const Plain = connection.model('Plain', orderSchema(mongoose), 'plain')
  const Recorded = connection.model('Recorded', schema, 'recorded')
  for (const model of Object.values(connection.models)) {
    await model.createCollection()
    await model.createIndexes()
  }
  const options = { sort: { _id: 1 }, readPreference: 'primary' } as const
  const read = (name: string) => connection.getClient().db(connection.name).collection(name).find({}, options).toArray()
  return { connection, Plain, Recorded, recorders, read }
}

export interface ScratchPlace {
  /** Where the packages are loaded from. */
  readonly folder: string
  readonly mongoose: Mongoose
  readonly client: MongoClient
  readonly name: string
}

/** Runs `work` in an empty database, and removes that afterwards, whatever happens. */
export async function inScratch<T>(place: ScratchPlace, work: (scratch: Scratch) => Promise<T>): Promise<T> {
  const { folder, client, name } = place
  const db = client.db(name, { readPreference: 'primary' })
  const present = await db.collections().catch((error) => {
    if (!UNAUTHORIZED.includes(Number(error.code))) throw error
    throw wrongUse(`This user may not use the database ${name}. Name an empty one that it may write to with --scratch.`)
  })
  if (present.length > 0) throw wrongUse(`The database ${name} is not empty, so the doctor will not use it.`)

  async function remove(): Promise<void> {
    try {
      // The role readWrite may drop collections, but no database. One without collections is gone all the same.
      await db.dropDatabase().catch(async () => Promise.all((await db.collections()).map((each) => each.drop())))
    } catch (error) {
      const problem = `The scratch database ${name} could not be removed, so drop it yourself`
      throw new GoosetrailError('SCRATCH_LEFT', `${problem}: ${describeFailure(error)}`)
    }
  }
  // A Mongoose of its own has none of the application's global plugins, which would also reach the plain model.
  const mongoose = new place.mongoose.Mongoose({ autoIndex: false, autoCreate: false })
  const connection = mongoose.createConnection().setClient(client).useDb(name)
  try {
    return await work(await compile(folder, mongoose, connection))
  } finally {
    await remove()
  }
}
