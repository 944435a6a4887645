import { archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory } from '@goosetrail/log-history'
import tracker from '@goosetrail/log-history/tracker'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'
import { clientOf, contentsOf, inRequest, useApplications } from './client.js'

const open = useApplications(useDatabase())
const hidden = (type = String) => ({ type, select: false, trail: true })
const encryption = [
  fieldEncryption,
  { fields: ['name', 'vault', 'cards.number', 'devices.$*.code'], secret: Buffer.alloc(32, 7) },
]

function fields() {
  const tree = new mongoose.Schema({ word: hidden() }, { _id: false })
  tree.add({ child: tree })
  return {
    name: String,
    plain: String,
    password: hidden(),
    vault: Object,
    keys: hidden(Object),
    login: { user: String, token: hidden() },
    cards: [{ number: String, pin: hidden(), bank: String }],
    devices: { type: Map, of: new mongoose.Schema({ code: String, kind: String }, { _id: false }) },
    tree,
  }
}

/** Every secret value, and every key inside one, has SECRET in it. */
const version = (n) => ({
  name: `SECRET name ${n}`,
  plain: `plain ${n}`,
  password: `SECRET password ${n}`,
  vault: { [`SECRET${n}`]: 1, SECRETkey: n },
  keys: { [`SECRET${n}`]: 1, SECRETkey: n },
  login: { user: 'kim', token: `SECRET token ${n}` },
  cards: [{ number: `SECRET number ${n}`, pin: `SECRET pin ${n}`, bank: 'bank' }],
  devices: { [n]: { code: `SECRET code ${n}`, kind: 'phone' } },
  tree: { child: { child: { word: `SECRET word ${n}` } } },
})

describe.each([
  ['patches', [patchHistory]],
  ['an archive', [archiver]],
  ['a log', [logHistory]],
  ['an inline history', [tracker, patchHistory]],
])('recorded in %s', (recorder, plugins) => {
  let app
  let id
  let client

  beforeAll(async () => {
    app = await open({ User: [fields(), ...plugins, softDelete, encryption] })
    client = clientOf(app)
    const [user, trashed, gone] = await inRequest('create', () => app.User.insertMany([1, 1, 1].map(version)))
    id = user.id
    await inRequest('edit', () => app.User.updateMany({}, version(2)))
    await inRequest('again', () => app.User.updateMany({}, version(3)))
    await app.connection.db
      .collection('users')
      .updateOne({ _id: user._id }, { $set: { 'keys.SECRETunseen': 'SECRET' } })
    await inRequest('delete', async () => {
      await app.User.deleteOne({ _id: trashed._id })
      await app.User.deleteOne({ _id: gone._id }, { softDelete: false })
    })
  })

  test('no route, export, preview or conflict holds a secret, although revealing is allowed', async () => {
    const document = { model: 'User', id }
    const answers = await Promise.all([
      ...['overview', 'activity', 'requests', 'export'].map((route) => client.get(route)),
      client.get('export', { format: 'jsonl' }),
      ...['trash', 'archive'].map((route) => client.get(route, { model: 'User' })),
      ...['timeline', 'blame', 'state'].map((route) => client.get(route, document)),
      client.get('state', { ...document, at: 1 }),
      client.get('compare', { ...document, from: 1 }),
      client.post('restore', { ...document, at: '1', dryRun: true }),
      ...['create', 'edit', 'delete'].map((contextId) => client.post('undo', { contextId, dryRun: true })),
      client.post('undo', { contextId: 'edit' }),
    ])
    expect(answers.flatMap(({ text }) => text.match(/.{0,60}SECRET.{0,20}/) ?? [])).toEqual([])
    const statuses = answers.map(({ status }) => status)
    const ofStates = recorder === 'a log' ? 409 : 200
    expect(statuses.slice(0, 13)).toEqual([...Array(10).fill(200), ofStates, ofStates, ofStates])
    expect(statuses.at(-1)).toBe(409)
    const { changes } = answers[1].body.entries.find(({ contextId }) => contextId === 'again')
    expect(changes).toContainEqual(expect.objectContaining({ field: 'plain', to: 'plain 3' }))
    expect(changes).toContainEqual(expect.objectContaining({ field: 'password', to: { $masked: true } }))
  })

  test('reveal shows the values of the documents that allow it, and of no others', async () => {
    const authorize = (_, permission) => permission.action !== 'reveal' || (permission.id ?? id) === id
    const some = clientOf(app, { authorize })
    const { entries } = (await some.get('activity', { reveal: true, contextId: 'again' })).body
    expect(entries.filter((entry) => JSON.stringify(entry).includes('SECRET')).map((entry) => entry.id)).toEqual([id])
    expect((await some.get('state', { model: 'User', id, reveal: true })).body.document.name).toBe('SECRET name 3')
    const other = entries.find((entry) => entry.id !== id).id
    expect((await some.get('timeline', { model: 'User', id: other, reveal: true })).status).toBe(403)
  })

  test('a filter cannot tell a key inside a masked value from one that is not there', async () => {
    for (const route of ['activity', 'requests', 'count', 'chart', 'export']) {
      for (const field of ['vault.SECRET2', 'vault.absent', 'keys.SECRET2', 'keys.absent'])
        expect((await client.get(route, { field })).body.code).toBe('MASKED_FIELD')
    }
  })
})

test('a restore brings back the secrets that its preview masks, and stores them encrypted', async () => {
  const app = await open({ User: [fields(), patchHistory, encryption] })
  const user = await app.User.create(version(1))
  await user.updateOne(version(2))
  await clientOf(app).post('restore', { model: 'User', id: user.id, at: '1' })
  expect(await app.User.findOne().select('+password').lean()).toMatchObject({
    name: 'SECRET name 1',
    password: 'SECRET password 1',
  })
  expect(JSON.stringify(await contentsOf(app))).not.toContain('SECRET name')
})

test("a discriminator's own secrets are masked, also where a sibling has a plain field of that name", async () => {
  const app = await open({ Person: [{}, patchHistory] }, ({ Person }) => ({
    Guest: Person.discriminator('Guest', new mongoose.Schema({ code: String })),
    Agent: Person.discriminator(
      'Agent',
      new mongoose.Schema({ code: hidden(), alias: String }).plugin(fieldEncryption, {
        ...encryption[1],
        fields: ['alias'],
      }),
    ),
  }))
  await app.Agent.create({ code: 'SECRET', alias: 'SECRET' })
  expect((await clientOf(app).get('activity')).text).not.toContain('SECRET')
  expect((await clientOf(app).get('activity', { reveal: true })).text.match(/SECRET/g)).toHaveLength(2)
})
