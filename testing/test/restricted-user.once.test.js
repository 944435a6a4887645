import { startReplicaSet } from '@goosetrail/testing/servers'
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest'
import { mongoose } from '../src/database.js'
import { layersUnderSetting } from './layers-under-setting.js'
import { stackUnderSetting } from './stack-under-setting.js'

const user = { createUser: 'app', pwd: 'for-this-test', database: 'shop', roles: [{ role: 'readWrite', db: 'shop' }] }
let server
const uri = () => server.getUri('shop').replace('//', `//${user.createUser}:${user.pwd}@`)

beforeAll(async () => {
  server = await startReplicaSet({ folder: inject('folder'), users: [user] })
}, 180_000)
afterAll(() => server?.stop())

describe('as a user who may only read and write one database', () => {
  test('the server refuses anything more', async () => {
    const client = await mongoose.mongo.MongoClient.connect(uri())
    const refusal = await client
      .db('other')
      .collection('things')
      .findOne()
      .catch((error) => error)
    await client.close()
    expect(refusal.codeName).toBe('Unauthorized')
  })

  describe('the plugins', () => stackUnderSetting({}, uri, 0))
  describe.each([0, 1])('the data layer, turn %i', (turn) => layersUnderSetting({}, uri, turn))
})
