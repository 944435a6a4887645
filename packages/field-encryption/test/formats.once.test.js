import { createDecipheriv, createHmac, hkdfSync, scryptSync } from 'node:crypto'
import { fieldEncryption } from '@goosetrail/field-encryption'
import all, { decrypt, encrypt, encryptAes256Ctr } from '@goosetrail/field-encryption/legacy'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()

test('a stored value can be read by following docs/reference/encryption-format.md alone', async () => {
  const options = { fields: ['email', 'cards.limit'], searchable: ['email'], secret: 'a passphrase' }
  const Person = await db.model({ email: String, cards: [{ limit: Number }] }, [[fieldEncryption, options]])
  await Person.create({ email: 'ann', cards: [{ limit: 7 }, { limit: 7 }] })
  const [{ email, cards }] = await db.raw(Person)

  const master = scryptSync('a passphrase', 'goosetrail/passphrase/1', 32, { N: 32768, r: 8, p: 1, maxmem: 2 ** 26 })
  const derived = (info) => Buffer.from(hkdfSync('sha256', master, '', info, 32))
  const open = ({ buffer }, path, ...index) => {
    const header = buffer.subarray(0, 11)
    expect(header).toEqual(Buffer.from('GT\x01\x07default'))
    const decipher = createDecipheriv('aes-256-gcm', derived(`goosetrail/value/1/${path}`), buffer.subarray(11, 23))
    decipher.setAAD(Buffer.concat([header, Buffer.from(`${path}\0`), ...index])).setAuthTag(buffer.subarray(-16))
    return Buffer.concat([decipher.update(buffer.subarray(23, -16)), decipher.final()])
  }
  const digest = createHmac('sha256', derived('goosetrail/index/1/email')).update('s3:ann').digest()
  expect(email.i.buffer).toEqual(digest)
  expect(open(email.c, 'email', Buffer.of(1), digest).toString()).toBe('\x01ann')
  const limit = open(cards[0].limit, 'cards.limit')
  expect([limit[0], mongoose.mongo.BSON.deserialize(limit.subarray(1))]).toEqual([2, { v: 7 }])
  expect(cards[0].limit).not.toEqual(cards[1].limit)
})

test("the old package's functions give its known values", () => {
  const [secret, cbcKey] = ['some secret key', 'bad879e90ee0218bc4697ae166ae27c3']
  const cbc = '31323334353637383930313233343536:af2e0bd1128906ceec31a5ee64bb37ea'
  expect([encrypt('hello all', secret), encryptAes256Ctr('hello all', secret)]).toEqual(
    Array(2).fill('9c6659645e442b0293'),
  )
  expect(encrypt('hello all', cbcKey, () => '1234567890123456')).toBe(cbc)
  expect([decrypt('9c6659645e442b0293', secret), decrypt(cbc, cbcKey)]).toEqual(['hello all', 'hello all'])
  expect(decrypt(cbc, 'x'.repeat(32))).toBe('')
  expect(() => decrypt(cbc, secret, { notifyDecryptFails: true })).toThrow(/cannot be decrypted/)
  for (const [salt, words] of [
    ['short', 'a string'],
    [Buffer.alloc(3), 'a Buffer'],
    [7, 'either a string or a Buffer'],
  ])
    expect(() => encrypt('x', cbcKey, () => salt)).toThrow(new RegExp(`^Invalid salt.* is ${words} of length 16`))
  expect(Object.keys(all)).toEqual(['fieldEncryption', 'encrypt', 'decrypt', 'encryptAes256Ctr'])
})
