import { archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacyEncryption } from '@goosetrail/field-encryption/legacy'
import { changeLoggingPlugin, logHistory } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { modifiedAt } from '@goosetrail/modified-at'
import { patchHistory } from '@goosetrail/patch-history'
import { patchHistory as audit } from '@goosetrail/patch-history/audit'
import { git } from '@goosetrail/patch-history/git'
import { softDelete } from '@goosetrail/soft-delete'
import { disable } from '@goosetrail/soft-delete/disable'
import { mongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { isReplicaSet, major, mongoose, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { blueprints, build } from './schemas-generator.js'

const db = useDatabase()
const seed = Number(process.env.SCHEMAS_SEED ?? major * 10 + Number(isReplicaSet))
const numRuns = Number(process.env.SCHEMAS_RUNS ?? 20)
/** Every blueprint is compiled. Writing takes far longer, so only one in this many is also written to. */
const WRITE_EVERY = Number(process.env.SCHEMAS_WRITE_EVERY ?? 10)

const encrypting = { fields: ['secret'], secret: 'a passphrase that is long enough for a test' }
const PLUGINS = {
  patchHistory: [patchHistory],
  audit: [audit],
  git: [git],
  logHistory: [logHistory, { saveWholeDoc: true }],
  changeLoggingPlugin: [changeLoggingPlugin, { modelName: 'Thing', trackedFields: [{ value: 'title' }] }],
  tracker: [mongooseTracker],
  trace: [mongooseHistoryTrace],
  archiver: [archiver],
  softDelete: [softDelete],
  mongooseDelete: [mongooseDelete, { overrideMethods: 'all' }],
  disable: [disable, { overrideMethods: 'all' }],
  fieldEncryption: [fieldEncryption, encrypting],
  legacyEncryption: [legacyEncryption, encrypting],
  modifiedAt: [modifiedAt, ['title']],
}
const STACK = [
  'patchHistory',
  'git',
  'logHistory',
  'tracker',
  'archiver',
  'softDelete',
  'fieldEncryption',
  'modifiedAt',
]
const SET_UPS = [...Object.keys(PLUGINS).map((name) => [name, [name]]), ['a stack', STACK]]

/** Compiles a blueprint on a Mongoose of its own, and returns the model to write through. */
function compile(blueprint, names, { global, connected }) {
  const app = new mongoose.Mongoose({ autoCreate: false, autoIndex: false })
  if (connected) app.connection.setClient(db.connection.getClient())
  const { shared, schema, discriminator, document } = build(app, blueprint)
  for (const name of names) (global ? app : schema).plugin(...PLUGINS[name])
  if (blueprint.sharedModel === 'before') app.model('Shared', shared)
  if (discriminator && blueprint.declaresDiscriminator) schema.discriminator('Special', discriminator)
  const Base = app.model('Thing', schema)
  if (discriminator && !blueprint.declaresDiscriminator) Base.discriminator('Special', discriminator)
  if (blueprint.sharedModel === 'after') app.model('Shared', shared)
  return { Model: Base.discriminators?.Special ?? Base, document }
}

/** Creates, saves and deletes a document, and returns what was stored of the application's fields. */
async function exercise({ Model, document }) {
  const created = await Model.create(document)
  const filter = { _id: created._id }
  const loaded = await Model.findOne(filter)
  await loaded.set('title', 'second').save()
  const stored = await Model.collection.findOne(filter)
  const { secret } = await Model.findOne(filter)
  const { deletedCount } = await Model.deleteOne(filter)
  const fields = Object.keys(document).map((name) => [name, name === 'secret' ? secret : stored[name]])
  const text = JSON.stringify(Object.fromEntries(fields), (key, value) => (key === '_id' ? typeof value : value))
  return { text, deletedCount, left: await Model.countDocuments(filter) }
}

const accepted = []

beforeAll(async () => {
  for (const blueprint of fc.sample(blueprints, { seed, numRuns })) {
    const connected = accepted.length % WRITE_EVERY === 0
    try {
      const plain = compile(blueprint, [], { connected })
      accepted.push({ blueprint, expected: connected && (await exercise(plain)) })
    } catch {
      // Mongoose itself does not take this blueprint.
    }
  }
  expect(accepted.length).toBeGreaterThan(numRuns / 2)
})

test.each(SET_UPS)('%s serves every schema that Mongoose does', { timeout: 120_000 }, async (_, names) => {
  const failures = []
  for (const { blueprint, expected } of accepted) {
    for (const global of [false, true]) {
      try {
        const compiled = compile(blueprint, names, { global, connected: Boolean(expected) })
        if (expected) expect(await exercise(compiled)).toEqual(expected)
      } catch (error) {
        failures.push(`${global ? 'global' : 'on the schema'}: ${error.message} ${JSON.stringify(blueprint)}`)
      }
    }
  }
  expect(failures).toEqual([])
})
