import { decrypt, encrypt, fieldEncryption } from '@goosetrail/field-encryption/legacy'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { failure, twin } from './support.js'

const db = useDatabase()
const secret = 'some secret key'
const cbcKey = 'bad879e90ee0218bc4697ae166ae27c3'
const saltGenerator = () => '1234567890123456'
const cbc = (text) => encrypt(text, cbcKey, saltGenerator)
const definition = () => ({
  _id: Number,
  title: String,
  message: { type: String, maxlength: 20 },
  count: Number,
  photo: Buffer,
  tags: { type: [String], default: undefined },
  references: { author: String, date: Date },
})
const fields = ['message', 'count', 'photo', 'tags', 'references']
const under = (options) =>
  twin(Post, definition(), [[fieldEncryption, { fields, secret, ...options }]], { versionKey: false })
const stored = async (_id = 1) => (await db.raw(Post, { _id }, { projection: { __rev: 0, __v: 0 } }))[0]
let Post

beforeAll(async () => {
  Post = await db.model(definition(), [[fieldEncryption, { fields, secret: () => secret, saltGenerator }]])
})
beforeEach(() => Post.collection.deleteMany({}))

test('it writes the old layout, and documents show the old markers', async () => {
  const references = { author: 'Ann', date: new Date(0) }
  const post = await Post.create({ _id: 1, message: 'hello all', count: 0, photo: Buffer.of(1), references })
  const layout = {
    _id: 1,
    message: '31323334353637383930313233343536:af2e0bd1128906ceec31a5ee64bb37ea',
    __enc_message: true,
    __enc_count: true,
    __enc_count_d: cbc('0'),
    __enc_photo: true,
    __enc_photo_d: cbc('{"type":"Buffer","data":[1]}'),
    __enc_references: true,
    __enc_references_d: cbc('{"author":"Ann","date":"1970-01-01T00:00:00.000Z"}'),
  }
  expect(await stored()).toEqual(layout)
  expect([post.toObject({ versionKey: false }), post.isModified()]).toEqual([layout, false])
  expect(await Post.findById(1, '-__v').lean()).toEqual(layout)

  const found = await Post.findById(1)
  expect(found.toObject()).toMatchObject({
    message: 'hello all',
    count: 0,
    references,
    __enc_message: false,
    __enc_count_d: '',
  })
  expect([found.photo[0], found.isModified(), (await Post.findById(1, 'count')).count]).toEqual([1, false, 0])
  expect(Post.hydrate(layout).references.date).toEqual(references.date)
  found.stripEncryptionFieldMarkers()
  expect(JSON.stringify(found)).not.toContain('__enc_')
  await found.set({ title: 'x' }).save()
  expect(await stored()).toEqual({ ...layout, title: 'x' })

  for (const each of [post, post, new Post(layout)]) {
    each.decryptFieldsSync()
    expect([each.message, each.references.date, each.__enc_message]).toEqual(['hello all', references.date, false])
  }
  await Post.replaceOne({ _id: 1 }, { ...layout })
  expect(await stored()).toEqual(layout)
})

test('a document can be edited and saved again, in whatever state it is', async () => {
  const Random = under({})
  const post = await Random.create({
    _id: 1,
    message: 'one',
    count: 1,
    references: { author: 'Ann', date: new Date(0) },
  })
  expect(post.message).toBe((await stored()).message)
  await post.set({ message: 'two', count: 2, 'references.author': 'Bob' }).save()
  await post.set({ title: 'x' }).save()
  const read = async () => (await Post.findById(1)).toObject()
  expect(await read()).toMatchObject({ message: 'two', count: 2, references: { author: 'Bob', date: new Date(0) } })

  for (const [count, options] of [[3], [4, { middleware: false, validateBeforeSave: false }]]) {
    const loaded = (await Random.findById(1)).set({ message: `m${count}`, count })
    loaded.encryptFieldsSync()
    loaded.encryptFieldsSync()
    expect([decrypt(loaded.message, cbcKey), loaded.count]).toEqual([`m${count}`, undefined])
    await loaded.save(options)
    expect(await read()).toMatchObject({ message: `m${count}`, count })
  }
  expect(JSON.stringify(await stored())).not.toMatch(/m4|Bob/)
})

test('updates are encrypted whatever marker they carry, falsy values too', async () => {
  await Post.create({ _id: 1, count: 7, tags: ['a'] })
  await Post.findOneAndUpdate({ _id: 1 }, { $set: { message: 'snoop', __enc_message: false, count: 0 } })
  await Post.updateMany({}, { $push: { tags: 'b' }, __enc_count: false })
  expect(await stored()).toMatchObject({
    message: cbc('snoop'),
    __enc_count: true,
    __enc_count_d: cbc('0'),
    __enc_tags_d: cbc('["a","b"]'),
  })
  await Post.updateOne({ _id: 1 }, { message: 'not encrypted', __enc_message: true, $unset: { count: 1, tags: 1 } })
  expect(await stored()).toEqual({ _id: 1, message: cbc('not encrypted'), __enc_message: true })
  await Post.updateOne({ _id: 1 }, { message: null })
  expect(await stored()).toEqual({ _id: 1, __enc_message: true, __enc_message_d: cbc('null') })
  await under({ encryptNull: false }).updateOne({ _id: 1 }, { message: null })
  expect(await stored()).toEqual({ _id: 1, message: null })
})

test('a search by ciphertext finds, and an upsert stores no plaintext', async () => {
  await Post.create({ _id: 1, message: 'victor' })
  const probe = new Post({ message: 'victor' })
  probe.encryptFieldsSync()
  for (const message of [probe.message, 'victor']) expect((await Post.findOne({ message })).message).toBe('victor')
  for (const [_id, message] of [
    [2, 'new'],
    [2, 'new'],
    [3, cbc('new')],
  ]) {
    await Post.updateOne({ _id, message }, { title: 'x' }, { upsert: true })
    expect(await stored(_id)).toEqual({ _id, title: 'x', message: cbc('new'), __enc_message: true })
  }
  for (const filter of [{ message: 'new' }, { count: 1 }, { 'references.author': 'Ann' }])
    expect((await failure(under({}).updateOne(filter, { title: 'x' }, { upsert: true }))).code).toBe('ENCRYPTED_FIELD')
})

test('the stored format picks the key, and a failed decryption is never written back', async () => {
  await under({ useAes256Ctr: true }).create({ _id: 1, message: 'hello all', count: 5 })
  expect(await stored()).toMatchObject({ message: '9c6659645e442b0293', __enc_count_d: encrypt('5', secret) })
  expect(await Post.findById(1)).toMatchObject({ message: 'hello all', count: 5 })

  await Post.create({ _id: 2, message: 'hello all' })
  const before = await stored(2)
  expect((await failure(under({ secret: 'wrong' }).findById(2))).code).toBe('DECRYPTION_FAILED')
  const Quiet = under({ secret: 'wrong', notifyDecryptFails: false })
  const post = await Quiet.findById(2)
  expect(post.message).toBe('')
  expect((await failure(Quiet.replaceOne({ _id: 2 }, post.toObject()))).code).toBe('DECRYPTION_FAILED')
  await post.set({ title: 'x' }).save()
  expect(await stored(2)).toEqual({ ...before, title: 'x' })
  expect(() => under({ secret: undefined })).toThrow('missing required secret')
  expect(() => under({ fields: ['mesage'] })).toThrow(/no path `mesage`/)
})

test("on a subdocument's schema it keeps the markers in the subdocument", async () => {
  const options = (...names) => ({ fields: names, secret, saltGenerator })
  const extra = new mongoose.Schema({ city: String, address: String }, { _id: false }).plugin(
    fieldEncryption,
    options('address'),
  )
  const User = await db.model({ name: String, extra, more: [extra] }, [[fieldEncryption, options('name')]])
  const user = await User.create({ name: 'Ann', extra: { city: 'Oslo', address: 'Main' }, more: [{ address: 'Side' }] })
  expect(user.extra.address).toBe(cbc('Main'))
  user.more.push({ address: 'Third' })
  await user.set({ 'extra.address': 'New' }).save()
  await User.updateOne({}, { 'more.0.address': 'Fourth' })
  const sealed = (address) => ({ address: cbc(address), __enc_address: true })
  expect((await db.raw(User))[0]).toMatchObject({ extra: sealed('New'), more: [sealed('Fourth'), sealed('Third')] })
  expect((await User.findOne()).toObject()).toMatchObject({ name: 'Ann', extra: { address: 'New' } })
})

test.each([false, true])(
  'ciphertext that is assigned to a saved document is not encrypted twice, CTR: %s',
  async (useAes256Ctr) => {
    const Model = under({ useAes256Ctr })
    const [post, other] = await Model.create([
      { _id: 1, message: 'first', count: 1 },
      { _id: 2, message: 'second', count: 2 },
    ])
    await post.set({ message: other.message, __enc_count_d: other.__enc_count_d }).save()
    expect(await Model.findById(1)).toMatchObject({ message: 'second', count: 2 })
    for (const message of ['1234', 'cafe', '20']) {
      await post.set({ message }).save()
      expect((await Model.findById(1)).message).toBe(message)
    }
    post.message = cbc('third').slice(0, -2)
    for (const call of [() => post.decryptFieldsSync(), () => post.save()])
      expect((await failure(call)).code).toBe('DECRYPTION_FAILED')
  },
)
