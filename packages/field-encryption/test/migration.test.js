import { definePlugin } from '@goosetrail/core'
import { encryptionOf, fieldEncryption } from '@goosetrail/field-encryption'
import { decrypt, encrypt, fieldEncryption as legacy } from '@goosetrail/field-encryption/legacy'
import { mongoose, spy, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { failure, isSealed, key, twin } from './support.js'

const db = useDatabase()
const secret = 'some secret key'
const definition = (email) => ({
  _id: Number,
  email: { type: String, ...email },
  born: Date,
  n: Number,
  profile: { photo: Buffer, pets: [{ since: Date }] },
})
const fields = ['email', 'born', 'n', 'profile']
const under = (Model, options, more = []) =>
  twin(Model, definition(), [[fieldEncryption, { fields, ...options }], ...more])

test('plaintext and both old formats move to the active key, and doubtful values are reported and left', async () => {
  const options = { fields, searchable: ['email'], secret: key(1) }
  const Source = await db.model(definition())
  const values = {
    born: new Date(5),
    n: 0,
    profile: { photo: Buffer.of(7), pets: [{ _id: new mongoose.Types.ObjectId(), since: new Date(6) }] },
  }
  const old = (more) => twin(Source, definition(), [[legacy, { fields, secret, ...more }]])
  await Source.create({ _id: 1, email: 'plain@x', ...values })
  await old({}).create({ _id: 2, email: 'cbc@x', ...values })
  await old({ useAes256Ctr: true }).create({ _id: 3, email: 'old@x', ...values })
  const doubtful = [
    { _id: 4, email: 'marked@x', __enc_email: true },
    { _id: 5, email: '1234', __enc_email: true },
    { _id: 6, n: 0, __enc_n: true, __enc_n_d: encrypt('7', secret) },
  ]
  await Source.collection.insertMany(doubtful)

  const Strict = under(Source, options)
  expect(await failure(Strict.findById(2, 'born'))).toMatchObject({
    code: 'LEGACY_VALUE',
    message: expect.stringMatching(/legacy: .*\/legacy/),
  })
  expect((await encryptionOf(Strict).migrate()).migrated).toBe(0)
  expect((await failure(() => encryptionOf(old({})))).code).toBe('PLUGIN_CONFLICT')

  const migrating = [[fieldEncryption, { ...options, legacy: { secret }, allowPlaintext: true }]]
  const Person = twin(Source, definition({ unique: true }), migrating, { autoIndex: true })
  await Person.init()
  const first = { _id: { $lte: 3 } }
  const before = await Person.find(first).lean()
  expect(before.map(({ email, _id, __v, ...rest }) => rest)).toEqual(
    Array(3).fill(before.map(({ email, _id, __v, ...rest }) => rest)[0]),
  )
  expect(await Person.distinct('_id', { email: { $in: ['plain@x', 'old@x'] } })).toEqual([1, 3])
  const merged = [{ $match: first }, { $replaceWith: { $mergeObjects: [{ born: 'unknown' }, '$$ROOT'] } }]
  expect(await Person.aggregate(merged)).toEqual(before)
  expect(await encryptionOf(Person).status()).toMatchObject({
    keys: {},
    formats: { gcm: 0, cbc: 4, ctr: 6, plaintext: 5 },
    pending: 12,
    blocked: 3,
  })

  const result = await encryptionOf(Person).migrate()
  expect(result).toMatchObject({ scanned: 6, migrated: 3, left: 3 })
  expect(result.problems.map(({ id, path }) => [id, path])).toEqual([
    [4, 'email'],
    [5, 'email'],
    [6, 'n'],
  ])
  expect(await db.raw(Source, { _id: { $gt: 3 } })).toEqual(doubtful)
  expect(await Strict.find(first).lean()).toEqual(before)
  expect(JSON.stringify(await db.raw(Source, first))).not.toMatch(/__enc_|@x/)
  expect((await Strict.findOne({ email: 'cbc@x' }))._id).toBe(2)

  await Source.create({ _id: 7, email: 'cbc@x' })
  expect((await encryptionOf(Person).migrate()).problems.at(-1)).toMatchObject({ id: 7, code: 'DUPLICATE_KEY' })
})

test('a rotation runs beside live writes, stops, resumes, and tells no recorder', async () => {
  const Old = await db.model(definition(), [[fieldEncryption, { fields, keys: { a: key(1) } }]])
  const ids = [...Array(12).keys()]
  await Old.insertMany(ids.map((_id) => ({ _id, n: 0, email: 'old' })))
  const watcher = spy()
  const rotation = { keys: { a: key(1), b: key(2) }, activeKey: 'b', searchable: ['email'], indexKey: key(3) }
  const [Person, Blind] = [under(Old, rotation, [watcher]), under(Old, rotation)]

  const stop = new AbortController()
  const progress = []
  const onProgress = async (report) => {
    progress.push(report)
    // The cursor has read these already.
    if (progress.length === 1) await Blind.updateMany({ _id: { $in: [4, 5] } }, { email: 'live' })
    else stop.abort(new Error('Stopped'))
  }
  await expect(encryptionOf(Person).migrate({ batchSize: 4, signal: stop.signal, onProgress })).rejects.toThrow(
    'Stopped',
  )
  expect(progress).toEqual(
    [4, 8].map((count) => ({ collection: Old.collection.name, scanned: count, migrated: count, left: 0 })),
  )
  expect((await encryptionOf(Person).status()).keys).toEqual({ a: 12, b: 24 })
  expect(watcher.changes).toEqual([])

  const [result] = await Promise.all([
    encryptionOf(Person).migrate({ batchSize: 2 }),
    Person.updateMany({}, { $inc: { n: 1 } }),
  ])
  expect([result.scanned, result.left, watcher.changes.length]).toEqual([12, 0, 12])
  const Retired = under(Old, { ...rotation, keys: { b: key(2) } })
  expect([await Retired.distinct('n'), await Retired.distinct('_id', { email: 'live' })]).toEqual([[1], [4, 5]])
  expect(await db.commands(() => encryptionOf(Retired).migrate())).toEqual(['find'])
  expect((await failure(encryptionOf(Retired).migrate({ batchsize: 1 }))).code).toBe('INVALID_OPTION')
})

test('a rotation reaches history that a plugin keeps inside the document', async () => {
  const keeper = definePlugin('keeper', () => (target) => ({
    untracked: ['first'],
    amend: ({ kind, after }) => (kind === 'create' ? { first: target.storedForm(after.n, ['n']) } : undefined),
    visit: (stored, map) => ({ ...stored, first: map(stored.first, ['n']) }),
    attach: (model) => Object.assign(model, { open: (value) => target.plainForm(value, ['n']) }),
  }))
  const Old = await db.model(definition(), [[fieldEncryption, { fields, keys: { a: key(1) } }], keeper])
  await Old.create({ _id: 1, n: 5 })
  await encryptionOf(under(Old, { keys: { a: key(1), b: key(2) }, activeKey: 'b' }, [keeper])).migrate()
  const [raw] = await db.raw(Old)
  expect([isSealed(raw.n), under(Old, { keys: { b: key(2) } }, [keeper]).open(raw.first)]).toEqual([true, 5])
})

test('a wrong legacy secret does not turn short values into other text', async () => {
  const Source = await db.model(definition())
  const texts = [...'abcdefghijklmnopqrstuvwxyz'].flatMap((letter) => [
    letter,
    `${letter} and a good deal more`,
    `${letter} and yet another one`,
  ])
  const documents = texts.map((text, _id) => ({ _id, email: encrypt(text, secret), __enc_email: true }))
  await Source.collection.insertMany(documents)
  // Under this secret the first byte comes out printable.
  const wrong = [...Array(99).keys()]
    .map((n) => `wrong ${n}`)
    .find((each) => /^[a-z]$/.test(decrypt(documents[0].email, each)))
  const result = await encryptionOf(under(Source, { secret: key(1), legacy: { secret: wrong } })).migrate()
  expect([result.migrated, result.left]).toEqual([0, documents.length])
  expect(await db.raw(Source)).toEqual(documents)
})

test('a new value removes the markers of an old one, also where the old one was never read', async () => {
  const shape = () => ({ _id: Number, n: Number })
  const Old = await db.model(shape(), [[legacy, { fields: ['n'], secret }]])
  const [Strict, Migrating] = [{}, { legacy: { secret } }].map((more) =>
    twin(Old, shape(), [[fieldEncryption, { fields: ['n'], secret: key(1), ...more }]]),
  )
  const writes = [
    (_id) => Strict.updateOne({ _id }, { n: 2 }),
    (_id) => Strict.hydrate({ _id, n: 1 }).set({ n: 2 }).save(),
    (_id) => Object.assign(new Strict({ _id, n: 2 }), { isNew: false }).save(),
    async (_id) => (await Strict.findById(_id, '_id')).set({ n: 2 }).save(),
    async (_id) => (await Migrating.findById(_id)).set({ n: 2 }).save(),
  ]
  for (const [_id, write] of writes.entries()) {
    await Old.create({ _id, n: 1 })
    await write(_id)
    expect(JSON.stringify(await db.raw(Old, { _id })), String(write)).not.toContain('__enc_n')
    expect((await Migrating.findById(_id, 'n')).n).toBe(2)
  }
})
