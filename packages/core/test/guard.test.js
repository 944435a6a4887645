import { createTarget } from '@goosetrail/core/engine'
import { isReplicaSet, mongoose, useDatabase } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const db = useDatabase()
const { Binary, BSON } = mongoose.mongo

function guardedTarget() {
  const collection = db.connection.db.collection('guarded')
  return createTarget({ driver: mongoose.mongo, client: db.connection.getClient(), collection })
}

/** Whether the guard of one document matches it, and then another that has been put in its place unseen. */
async function matches(first, second) {
  const target = guardedTarget()
  const collection = target.raw
  const store = async (document) => {
    await collection.deleteOne({ _id: 1 })
    await collection.insertOne({ _id: 1, ...document })
  }
  await store(first)
  const guard = target.guard(await target.image(1))
  const holds = async () => (await collection.updateOne(guard, { $unset: { absent: 1 } })).matchedCount === 1
  const before = await holds()
  await store(second)
  return [before, await holds()]
}

// A Map keeps integer keys in an order that no plain object can have.
const years = (value = 1) => new Map(Object.entries({ name: 'n' })).set('2026', value).set('2025', 0)

test('a guard notices any change to a document with integer keys', async () => {
  const name = fc.constantFrom('7', '3', 'a', '', 'a.b', '$c', '__proto__')
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 2.5, 'x', '$a', null, true),
      fc.array(tie('value'), { maxLength: 2 }),
      fc
        .uniqueArray(fc.tuple(name, tie('value')), { maxLength: 3, selector: ([key]) => key })
        .map((entries) => new Map(entries)),
    ),
  }))
  const property = fc.asyncProperty(value, value, async (one, other) => {
    const read = (held) => BSON.deserialize(BSON.serialize({ held }))
    fc.pre(JSON.stringify(read(one)) !== JSON.stringify(read(other)))
    expect(await matches({ list: [years(one)] }, { list: [years(other)] })).toEqual([true, false])
  })
  await fc.assert(property, { seed: 1, numRuns: 80 })
  expect(await matches({ years: years() }, { years: years(), added: 1 })).toEqual([true, false])
  for (const other of [null, 'text', [years()]])
    expect(await matches({ years: years() }, { years: other })).toEqual([true, false])
})

test('beside a large value a guard notices small changes, and of that value a new size', async () => {
  const bytes = (more = 0, subtype = 0) => new Binary(Buffer.alloc(1_500_000 + more), subtype)
  const text = (more = 0) => 'é'.repeat(750_000 + more)
  const items = (more = 0) => Array.from({ length: 60_000 + more }, (_, n) => ({ n }))
  for (const large of [bytes, text, items]) {
    const first = { box: { large: large(), pin: 1 } }
    for (const box of [{ large: large(), pin: 2 }, { large: large(1), pin: 1 }, { ...first.box, added: 1 }, { pin: 1 }])
      expect(await matches(first, { box }), large.name).toEqual([true, false])
  }
  expect(await matches({ old: bytes(0, 2), pin: 1 }, { old: bytes(0, 2), pin: 2 })).toEqual([true, false])
})

test('a guard matches a document with values that it cannot compare', async () => {
  const nested = (levels, inner) => (levels === 0 ? inner : { a: nested(levels - 1, inner) })
  const awkward = {
    reference: { $ref: 'other.people', $id: 1 },
    deep: nested(150, years()),
    deepBeside: nested(10, years(nested(89, 1))),
    many: Array.from({ length: 20_000 }, () => years()),
  }
  for (const value of Object.values(awkward))
    expect(await matches({ value, pin: 1 }, { value, pin: 2 })).toEqual([true, false])
})

test.runIf(!isReplicaSet)('a guard leaves room for a write of nearly 16 MB', async () => {
  const target = guardedTarget()
  target.use('watcher', { committed() {} })
  const pages = (count, letter) => Array.from({ length: count }, () => letter.repeat(100_000))
  await target.raw.insertOne({ _id: 2, pages: pages(10, 'a') })
  for (const letter of ['b', 'c']) {
    await target.collection.replaceOne({ _id: 2 }, { pages: pages(167, letter) })
    expect(await target.raw.countDocuments({ _id: 2, 'pages.166': letter.repeat(100_000) })).toBe(1)
  }
})
