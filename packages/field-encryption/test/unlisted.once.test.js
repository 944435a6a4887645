import { fieldEncryption } from '@goosetrail/field-encryption'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()
const definition = { _id: Number, name: String, kept: String, email: String, cards: [{ _id: false, number: String }] }
const secret = Buffer.alloc(32, 1)

test('a filter on a field that has left `fields` fails with its name', async () => {
  const compile = (options) =>
    db.model(definition, [[fieldEncryption, { secret, ...options }]], { collection: 'users' })
  const Before = await compile({ fields: ['kept', 'email', 'cards.number'], searchable: ['email'] })
  await Before.create({ _id: 1, name: 'Ann', kept: 'k', email: 'ann@example.com', cards: [{ number: '4242' }] })
  const User = await compile({ fields: ['kept'] })

  for (const [path, call] of [
    ['email', () => User.findOne({ email: 'ann@example.com' })],
    ['email', () => User.deleteMany({ $nor: [{ email: { $in: ['ann@example.com'] } }] })],
    ['email', () => User.aggregate([{ $match: { $expr: { $eq: ['$email', 'ann@example.com'] } } }])],
    ['cards.number', () => User.countDocuments({ 'cards.0.number': '4242' })],
    ['cards.number', () => User.updateOne({ cards: { $elemMatch: { number: '4242' } } }, { name: 'Bo' })],
  ]) {
    const message = expect.stringContaining(`${User.modelName}.${path} holds an encrypted value`)
    await expect(call()).rejects.toMatchObject({ code: 'CIPHERTEXT_FOUND', message })
  }
  expect(await User.countDocuments({ name: 'Ann', email: { $exists: true } })).toBe(1)
})
