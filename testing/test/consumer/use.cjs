// Copied into a project outside the checkout. Loads one installed package, writes through each of its entry points,
// and prints their exports. Arguments: `import` or `require`, a server's URI, and the entry points.
const assert = require('node:assert/strict')

const [how, uri, ...entries] = process.argv.slice(2)
const load = async (name) => (how === 'import' ? import(name) : require(name))
const secret = { fields: ['text'], secret: 'a passphrase for this test alone' }

const recordsUpdates = (plugin, options) => ({
  plugin,
  options,
  stored: /(?=.*first)(?=.*second)/s,
})
const hides = (plugin, remove) => ({ plugin, remove, stored: /"(deleted|disabled)":true/ })

/** For each entry point: how to apply it, and what the database must then hold. */
const uses = {
  core: (core) => {
    const copy = (schema) => ({
      record: ([{ before }], { session }) => before && schema.db.collection('copies').insertOne(before, { session }),
    })
    return recordsUpdates(core.definePlugin('copy', () => (target) => copy(target.model)))
  },
  'patch-history': (entry) => recordsUpdates(entry.patchHistory),
  'patch-history/git': (entry) => recordsUpdates(entry.git),
  'patch-history/audit': (entry) => recordsUpdates(entry.default, { name: 'notePatches' }),
  'log-history': (entry) => recordsUpdates(entry.logHistory),
  'log-history/tracker': (entry) => recordsUpdates(how === 'import' ? entry.default : entry),
  'log-history/trace': (entry) => recordsUpdates(how === 'import' ? entry.default : entry),
  archiver: (entry) => recordsUpdates(entry.archiver),
  'soft-delete': (entry) => hides(how === 'import' ? entry.softDelete : entry, 'deleteOne'),
  'soft-delete/disable': (entry) => hides(how === 'import' ? entry.default : entry, 'disable'),
  'soft-delete/mongoose-delete': (entry) => hides(how === 'import' ? entry.default : entry, 'delete'),
  'field-encryption': (entry) => ({ plugin: entry.fieldEncryption, options: secret, stored: /^(?!.*second).*"text"/ }),
  'field-encryption/legacy': (entry) => ({
    plugin: entry.fieldEncryption,
    options: secret,
    stored: /^(?!.*second).*"__enc_text":true/,
  }),
  'modified-at': (entry) => ({ plugin: entry.modifiedAt, options: ['text'], stored: /"text_modifiedAt":"\d{4}-/ }),
}

/** These entry points are only loaded. */
const HOLDS_NO_PLUGIN = /^(core\/|activity|follower|viewer|cli)/

async function expectStored(db, pattern) {
  const collections = await db.collections()
  assert.match(JSON.stringify(await Promise.all(collections.map((each) => each.find().toArray()))), pattern)
  await db.dropDatabase()
}

async function useWithMongoose({ plugin, options, remove, stored }) {
  const connection = await (await load('mongoose')).createConnection(uri).asPromise()
  const Note = connection.model('Note', new connection.base.Schema({ text: String }).plugin(plugin, options))
  await Note.init()
  await Note.create({ text: 'first' })
  await Note.updateOne({}, { text: 'second' })
  assert.equal((await Note.findOne()).text, 'second')
  if (remove) await Note[remove]({})
  await expectStored(connection.db, stored)
  await connection.close()
}

async function useDataLayer({ connect, disconnect, getDb, TrackedDataLayer }) {
  assert.throws(() => require.resolve('mongoose'), { code: 'MODULE_NOT_FOUND' })
  await connect(uri, { databaseName: uri.match(/\/(consumer_\w+)/)[1] })
  const notes = new TrackedDataLayer('notes')
  await notes.create({ text: 'first' })
  await notes.updateOne({ text: 'first' }, { $set: { text: 'second' } })
  await expectStored(getDb(), recordsUpdates().stored)
  await disconnect()
}

async function main() {
  const exported = {}
  for (const name of entries) {
    const entry = await load(name)
    const short = name.replace('@goosetrail/', '')
    exported[name] = Object.keys(entry).sort()
    if (short === 'datalayer') await useDataLayer(entry)
    else if (!HOLDS_NO_PLUGIN.test(short)) await useWithMongoose(uses[short](entry))
  }
  console.log(JSON.stringify(exported))
}

main().catch((error) => {
  console.error(error)
  process.exit(1)
})
