import { archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory } from '@goosetrail/log-history'
import { mongooseHistoryTrace } from '@goosetrail/log-history/trace'
import { mongooseTracker } from '@goosetrail/log-history/tracker'
import { modifiedAt } from '@goosetrail/modified-at'
import { patchHistory } from '@goosetrail/patch-history'
import { git } from '@goosetrail/patch-history/git'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { order, orderSchema, writePaths } from '../src/write-paths.js'

const db = useDatabase()

const FIELDS = ['excluded', 'unrecorded', 'redacted', 'encrypted', 'open']
/** The write paths that store nothing, or only delete. */
const SETS_NOTHING = /miss|clash|duplicate|fails|cast error|stale|by the server|[dD]elete|updateMany, partly/

let round
let fields
const markers = () => Object.fromEntries(fields.map((field) => [field, `MARKER-${field}-${round}`]))
const marked = (document) => ({ ...document, ...markers() })
const markedUpdate = (update) =>
  Array.isArray(update) ? [...update, { $set: markers() }] : { ...update, $set: marked(update.$set) }

/** Has every write set the five fields too, as an application's hooks and statics could. */
function addMarkers(schema) {
  const { insertMany, bulkWrite } = mongoose.Model
  schema.pre('save', function () {
    this.set(markers())
  })
  schema.pre(['updateOne', 'updateMany', 'findOneAndUpdate'], function () {
    this.setUpdate(markedUpdate(this.getUpdate()))
  })
  schema.pre(['replaceOne', 'findOneAndReplace'], function () {
    this.setUpdate(marked(this.getUpdate()))
  })
  schema.static('insertMany', function (documents, options) {
    return insertMany.call(this, documents.map(marked), options)
  })
  schema.static('bulkWrite', function (writes, options) {
    for (const write of writes.flatMap(Object.values)) {
      if (write.update) write.update = markedUpdate(write.update)
      if (write.replacement) write.replacement = marked(write.replacement)
      if (write.document && !write.document.$isNew) write.document = marked(write.document)
    }
    return bulkWrite.call(this, writes, options)
  })
}

// Each recorder hides the two fields by whichever option it has.
const both = ['excluded', 'redacted']
const plugins = [
  addMarkers,
  [patchHistory, { excludes: both, trackOriginalValue: true }],
  [git, { snapshotWindow: 1 }],
  [archiver, { excludes: both }],
  [logHistory, { redact: both, saveWholeDoc: true }],
  [mongooseHistoryTrace, { omitPaths: ['excluded'], redact: ['redacted'] }],
  [mongooseTracker, { fieldsNotToTrack: ['excluded'], redact: ['redacted'] }],
  [softDelete, { deletedAt: true }],
  [fieldEncryption, { fields: ['encrypted'], secret: Buffer.alloc(32, 1) }],
  [modifiedAt, FIELDS],
]

const markedFieldsIn = (value) => FIELDS.filter((field) => JSON.stringify(value).includes(`MARKER-${field}-`))

test('no write path takes a protected value into a row', { timeout: 180_000 }, async () => {
  const definition = Object.fromEntries(FIELDS.map((field) => [field, String]))
  const schema = orderSchema().add({ ...definition, unrecorded: { type: String, trail: false } })
  const Order = await db.model(schema, plugins)
  const { name } = Order.collection
  const sides = (await db.connection.listCollections()).map((each) => each.name).filter((each) => each !== name)
  expect(sides).toHaveLength(5)
  const inline = []

  for (const [path, write] of Object.entries(writePaths)) {
    await db.connection.collection(name).deleteMany({})
    fields = FIELDS
    round = 'before'
    await Order.insertMany([order(1), order(2), order(3)])
    round = 'after'
    if (path.includes('pipeline')) {
      // The server would have to see the plaintext. The other fields are then written without it.
      await expect(write(Order), path).rejects.toThrow(/^(?!.*MARKER).*encrypted is encrypted/)
      fields = FIELDS.filter((field) => field !== 'encrypted')
    }
    const failure = await write(Order).then(() => '', String)
    expect(markedFieldsIn(failure), path).toEqual([])

    const stored = await db.raw(Order)
    expect(markedFieldsIn(stored), path).not.toContain('encrypted')
    inline.push(...stored.map(({ history }) => history))
    if (!SETS_NOTHING.test(path)) {
      const written = await Order.findOne({ open: markers().open }).withDeleted().lean()
      expect(written, `${path} ${failure}`).toMatchObject(markers())
    }
  }

  // `open` shows that each recorder would have kept the others. `/git` has no option that names paths.
  expect(markedFieldsIn(inline)).toEqual(['open'])
  for (const side of sides)
    expect(markedFieldsIn(await db.raw(side)), side).toEqual(side.endsWith('.git') ? [...both, 'open'] : ['open'])
})
