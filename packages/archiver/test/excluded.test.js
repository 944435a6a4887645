import { archiveOf, archiver } from '@goosetrail/archiver'
import { configure } from '@goosetrail/core'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'
import { heldBy, rowsOf, withoutRevision } from './rows.js'

const db = useDatabase()
const { Schema, Types } = mongoose

function definitionWith(secret) {
  return {
    name: String,
    password: secret,
    auth: { token: secret, kind: String },
    keys: [new Schema({ _id: Number, label: String, secret })],
    cards: [new Schema({ label: String, secret }, { _id: false })],
    apps: { type: Map, of: new Schema({ label: String, secret }, { _id: false }) },
  }
}

const excludes = ['password', 'auth.token', 'keys.secret', 'cards.$.secret', 'apps.$*.secret']

describe.each([
  ['excludes', String, { excludes }],
  ['trail: false', { type: String, trail: false }, {}],
])('with %s', (_, secret, options) => {
  const seen = []
  let User
  let archive
  beforeAll(async () => {
    const note = (row, update) => {
      seen.push(row.toObject({ flattenMaps: true }), update)
      row.password = 'SECRET from a callback'
    }
    const plugin = [archiver, { ...options, onUpdate: note, onDelete: note }]
    User = await db.model(definitionWith(secret), [plugin], { versionKey: false })
    archive = archiveOf(User)
  })

  const stateOf = (name, tag) => {
    const entry = (label) => ({ label, ...(tag && { secret: `SECRET ${tag} ${label}` }) })
    return {
      name,
      ...(tag && { password: `SECRET ${tag}` }),
      auth: { ...(tag && { token: `SECRET ${tag}` }), kind: name },
      keys: [1, 2].map((_id) => ({ _id, ...entry(`key ${_id}`) })),
      cards: ['visa', 'amex'].map(entry),
      apps: { mail: entry('mail') },
    }
  }
  const stored = async (_id) => (await db.raw(User, { _id })).map(withoutRevision)[0]

  test('the values reach no row and no callback', async () => {
    const user = await User.create(stateOf('a', 'one'))
    const { _id } = user
    await user.set(stateOf('b', 'two')).save()
    await User.updateMany({ _id }, stateOf('c', 'three'))
    await User.replaceOne({ _id }, stateOf('d', 'four'))
    await User.deleteOne({ _id })
    const rows = await rowsOf(db, User, { origin: _id })
    expect(rows.map(heldBy)).toEqual(['a', 'b', 'c', 'd'].map((name) => ({ _id, ...stateOf(name) })))
    expect(seen).toHaveLength(8)
    expect(JSON.stringify(seen)).not.toContain('SECRET')
    await archive.restore(_id)
    expect(await stored(_id)).toEqual({ _id, ...stateOf('d') })
  })

  test('a restore leaves the live values alone, each with its own element', async () => {
    const { _id } = await User.create(stateOf('a', 'one'))
    const later = stateOf('b', 'two')
    await User.updateOne({ _id }, { ...later, keys: later.keys.toReversed(), cards: later.cards.toReversed() })
    await archive.restore(_id, 1)
    expect(await stored(_id)).toEqual({ _id, ...stateOf('a', 'two') })
  })

  test('a removed element comes back without the value of its neighbour', async () => {
    const { _id } = await User.create(stateOf('a', 'one'))
    await User.updateOne({ _id }, { $pop: { keys: -1, cards: -1 } })
    await archive.restore(_id, 1)
    const [bare, whole] = [stateOf('a'), stateOf('a', 'one')]
    const lists = { keys: [bare.keys[0], whole.keys[1]], cards: [bare.cards[0], whole.cards[1]] }
    expect(await stored(_id)).toEqual({ _id, ...whole, ...lists })
  })

  test('a row from before the path was excluded does not bring its value back', async () => {
    const { _id } = await User.create({ name: 'a' })
    await User.updateOne({ _id }, { name: 'b' })
    await archive.model.collection.updateOne({ origin: _id }, { $set: { password: 'revoked' } })
    await archive.restore(_id)
    expect(await stored(_id)).toEqual({ _id, name: 'a', keys: [], cards: [] })
  })

  test('a move keeps the whole document, and its restore brings it all back', async () => {
    const { _id } = await User.create(stateOf('a', 'one'))
    await archive.move({ _id })
    await archive.restore(_id)
    expect(await stored(_id)).toEqual({ _id, ...stateOf('a', 'one') })
    await User.updateOne({ _id }, stateOf('b', 'two'))
    await archive.restore(_id, 1)
    expect(await stored(_id)).toEqual({ _id, ...stateOf('a', 'two') })
  })
})

test('an excluded field names no author, and the id is always kept', async () => {
  const Doc = await db.model({ updatedBy: Types.ObjectId }, [[archiver, { excludes: ['updatedBy', '_id'] }]])
  const { _id } = await Doc.create({})
  await Doc.updateOne({ _id }, { updatedBy: new Types.ObjectId() })
  expect((await rowsOf(db, Doc)).map(({ origin, archived }) => [origin, archived])).toEqual([
    [_id, { at: expect.any(Date) }],
  ])
})

test('a path that the schema lacks gets a warning with the nearest name', async () => {
  const warnings = []
  const schema = new Schema({ password: String })
  configure(schema, { logger: { warn: (message) => warnings.push(message), error() {} } })
  await db.model(schema, [[archiver, { excludes: ['pasword'] }]])
  expect(warnings).toEqual([expect.stringMatching(/`pasword`.*Did you mean `password`/)])
})
