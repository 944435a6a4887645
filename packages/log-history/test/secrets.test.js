import { gunzipSync } from 'node:zlib'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory, logsOf } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import mongooseTracker from '@goosetrail/log-history/tracker'
import { mongoose, readable, useDatabase } from '@goosetrail/testing'
import { describe, expect, test } from 'vitest'

const db = useDatabase()
const [older, newer] = [1, 2].map((byte) => Buffer.alloc(32, byte))
const fields = ['ssn', 'profile', 'cards.number', 'cards._display', 'editor']
const definition = () => ({
  name: String,
  ssn: String,
  editor: String,
  profile: new mongoose.Schema({ diagnosis: String, pin: String }, { _id: false }),
  cards: [{ label: String, number: String, _display: String }],
})

let compiled = 0
/** The same collection and log, under other keys. */
async function modelOn(name, plugin, encryption) {
  const schema = new mongoose.Schema(definition(), { autoIndex: false }).plugin(...plugin)
  if (encryption) schema.plugin(fieldEncryption, { fields, ...encryption })
  const Model = db.connection.model(`Person${++compiled}`, schema, name)
  return Model.init().then(() => Model)
}

/** All that the database holds in the collections with this name in theirs, with snapshots unzipped. */
async function everything(name) {
  const collections = (await db.connection.db.collections()).filter(({ collectionName }) =>
    collectionName.includes(name),
  )
  const rows = (await Promise.all(collections.map(({ collectionName }) => db.raw(collectionName)))).flat()
  const zipped = rows.flatMap((row) => [row.original_doc, row.updated_doc]).filter((doc) => doc?._bsontype === 'Binary')
  return readable([rows, zipped.map(({ buffer }) => gunzipSync(buffer).toString())])
}

async function live(Person) {
  const cards = [{ label: 'a', number: 'hush-card1', _display: 'hush-display' }]
  const { _id } = await Person.create({
    ssn: 'hush-ssn1',
    editor: 'hush-editor',
    profile: { diagnosis: 'hush-flu', pin: 'mute1' },
    cards,
  })
  await Person.updateOne({ _id }, { ssn: 'hush-ssn2', profile: { diagnosis: 'hush-cold', pin: 'mute2' } })
  await Person.updateOne({ _id }, { $push: { cards: { $each: [{ label: 'b', number: 'hush-card2' }], $position: 0 } } })
  await Person.updateOne({ _id }, { 'cards.1.number': 'hush-card3', name: 'Ann' })
  return _id
}

const redact = ['profile.pin']
const log = (name, more) => [logHistory, { modelName: name, saveWholeDoc: true, redact, ...more }]
const trackedFields = [
  { value: 'ssn', contextFields: ['profile.diagnosis', 'cards.0.number'] },
  { value: 'profile.diagnosis' },
  {
    value: 'cards',
    arrayType: 'custom-key',
    arrayKey: 'label',
    valueField: 'number',
    contextFields: { item: ['number'] },
  },
]

describe.each([
  ['whole', log('whole', { contextFields: ['ssn'], userField: 'editor' })],
  ['zipped', log('zipped', { compressDocs: true })],
  ['chosen', log('chosen', { trackedFields, saveWholeDoc: false })],
  ['traced', [mongooseHistoryTrace, { customCollectionName: 'traced_log', redact }]],
  ['inline', [mongooseTracker, { redact }]],
])('the %s log beside field encryption', (name, plugin) => {
  const read = async (Person, id) => (await logsOf(Person).find({ id })).entries

  test('holds no plaintext, reads as plaintext, and follows a key rotation', async () => {
    const Person = await modelOn(name, plugin, { keys: { older } })
    const id = await live(Person)
    expect(await everything(name)).not.toMatch(/hush|mute/)

    const entries = await read(Person, id)
    const text = JSON.stringify(entries)
    for (const value of ['ssn1', 'ssn2', 'flu', 'cold', 'card1', 'card2', 'card3'])
      expect(text).toContain(`hush-${value}`)
    expect(text).not.toMatch(/gt:|__sealed|mute/)
    expect(entries[2].changes).toContainEqual({ field: 'ssn', kind: 'edit', from: 'hush-ssn1', to: 'hush-ssn2' })

    const Rotating = await modelOn(name, plugin, { keys: { older, newer }, activeKey: 'newer' })
    expect(await encryptionOf(Rotating).migrate()).toMatchObject({ left: 0 })
    const Rotated = await modelOn(name, plugin, { keys: { newer } })
    const withoutModel = (each) => each.map(({ model, ...entry }) => entry)
    expect(withoutModel(await read(Rotated, id))).toEqual(withoutModel(entries))
    expect(await everything(name)).not.toMatch(/hush|mute/)

    if (plugin[0] !== logHistory) return
    expect(await Rotated.getHistoriesById(id)).toEqual(entries.map(({ row }) => row).reverse())
    const [, { logs }] = await Rotated.getHistoriesById(id, {
      _id: 0,
      logs: { $elemMatch: { field_name: /^profile/ } },
    })
    expect(logs).toMatchObject([{ to_value: expect.stringContaining('hush-cold') }])
  })
})

test.each([
  ['earlier', log('earlier', { compressDocs: true, contextFields: ['ssn'] })],
  ['keyed', log('keyed', { trackedFields: trackedFields.slice(1), userField: 'editor' })],
  ['former', [mongooseHistoryTrace, { customCollectionName: 'former_log' }]],
  ['prior', [mongooseTracker, { fieldsToTrack: ['ssn', 'profile', 'cards.$.number'] }]],
])('a migration seals the %s plaintext in a log from before encryption', async (name, plugin) => {
  const Plain = await modelOn(name, plugin)
  const id = await live(Plain)
  const changes = async (Person) =>
    (await logsOf(Person).find({ id })).entries.map((entry) => entry.changes.map(({ from, to }) => [from, to]))
  const before = await changes(Plain)

  const Migrating = await modelOn(name, plugin, { keys: { older }, allowPlaintext: true })
  expect(await encryptionOf(Migrating).migrate()).toMatchObject({ left: 0 })
  // A label that mongoose-tracker's format made from a `_display` is no value of a field.
  expect((await everything(name)).replace('"field":"hush-display number"', '')).not.toContain('hush')
  expect(await changes(await modelOn(name, plugin, { keys: { older } }))).toEqual(before)
})

test("a shared collection opens each model's rows with that model's key", async () => {
  const plugin = [logHistory, { singleCollection: true }]
  const models = [
    await modelOn('ones', plugin, { keys: { older } }),
    await modelOn('twos', plugin, { keys: { newer } }),
  ]
  for (const Model of models)
    await Model.updateOne({ _id: (await Model.create({}))._id }, { ssn: Model.collection.name })
  const { entries } = await logsOf(models[0]).find({ models: 'all', field: 'ssn' })
  expect(entries.map(({ changes }) => changes[0].to)).toEqual(['twos', 'ones'])
  expect(await encryptionOf(models[0]).migrate()).toMatchObject({ left: 0, migrated: 0 })
})

test('a search by an actor that is encrypted is refused, not answered with nothing', async () => {
  const Person = await modelOn('edited', [logHistory, { userField: 'editor' }], { keys: { older } })
  await expect(logsOf(Person).find({ actor: 'ann' })).rejects.toThrow(/editor names the user and is encrypted/)
})

test("inline history takes no other model's secret, and goes into no snapshot", async () => {
  const Patient = await db.model({ _display: String }, [[fieldEncryption, { fields: ['_display'], secret: older }]])
  const plugins = [mongooseTracker, [logHistory, { saveWholeDoc: true, indexes: [] }]]
  const Visit = await db.model({ patient: { type: mongoose.Types.ObjectId, ref: Patient.modelName } }, plugins)
  const [patient, visit] = [await Patient.create({ _display: 'hush' }), await Visit.create({})]
  await visit.set({ patient: patient._id }).save()
  expect((await db.raw(Visit))[0].history[0].changes).toEqual([{ field: 'patient', before: null, after: patient._id }])
  expect((await Visit.getHistoriesById(visit._id))[1].updated_doc).toEqual({
    _id: visit._id,
    patient: patient._id,
    __v: 0,
  })
})
