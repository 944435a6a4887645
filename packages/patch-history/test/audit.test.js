import { historyOf } from '@goosetrail/patch-history'
import audit from '@goosetrail/patch-history/audit'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const { Schema } = mongoose

test("it takes mongoose-patch-audit's options and names, applies excludes, and keeps a deleted document's rows", async () => {
  const includes = { user: { type: String, from: '_user' } }
  const options = {
    mongoose,
    schema: Schema,
    name: 'PostAudit',
    excludes: ['/pin'],
    includes,
    trackOriginalValue: true,
  }
  const Post = await db.model({ title: String, pin: String }, [[audit, options]])
  const post = await Post.create({ title: 'one', pin: 'secret' })
  await Post.findOneAndUpdate({}, { title: 'two', pin: 'secret too' }, { _user: 'ann' })
  await post.deleteOne()
  const rows = await db.raw('postAudit')
  expect([Post.Patches.modelName, post.patches, post.rollback]).toEqual(['PostAudit', Post.Patches, undefined])
  expect(rows.map(({ ops, user }) => [ops, user])).toEqual([
    [[{ op: 'add', path: '/title', value: 'one' }], undefined],
    [[{ op: 'replace', path: '/title', value: 'two', originalValue: 'one' }], 'ann'],
    [[{ op: 'remove', path: '/title', originalValue: 'two' }], undefined],
  ])
  expect(await historyOf(Post).at(post.id, 1)).toEqual({ _id: post._id, title: 'one' })
})

test('a connection as `mongoose` is where the rows go', async () => {
  const elsewhere = db.connection.useDb(`${db.name}_audit`)
  const Post = await db.model({ title: String }, [[audit, { mongoose: elsewhere, name: 'farPatches' }]])
  await Post.create({ title: 'one' })
  expect([await elsewhere.collection('farPatches').countDocuments(), await db.raw('farPatches')]).toEqual([1, []])
  await elsewhere.dropDatabase()
})

test('an option that it lacks fails at set-up', () => {
  expect(() => new Schema({}).plugin(audit, { transforms: [String, String] })).toThrow('unknown option `transforms`')
  expect(() => new Schema({}).plugin(audit, { schema: 'Schema' })).toThrow('option `schema` must be a function')
})
