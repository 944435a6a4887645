import { runInNewContext } from 'node:vm'
import { equal } from '@goosetrail/core/kit'
import { mongoose } from '@goosetrail/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checksumOf, checksumsOf } from '../src/checksum.js'

const { Binary, Decimal128, Double, Int32, Long, ObjectId } = mongoose.mongo
const id = new ObjectId('0123456789abcdef01234567')
const leaves = [
  ...[null, true, false, 0, -0, 1, 1.5, Number.NaN, '', '1', 'é😀', '\0', [], {}, /a/i, id, id.toHexString()],
  ...[new Int32(1), new Double(1), new Double(1.5), Long.fromInt(1), Decimal128.fromString('1')],
  ...[new Date(1), runInNewContext('new Date(1)'), new Binary(Buffer.from('1'))],
]

test('the checksum of a state is the one that rows hold', () => {
  expect([checksumOf({}), checksumOf({ leaves, nested: { a: [{ b: 1 }] } })]).toMatchInlineSnapshot(`
    [
      "AAAAAAAAAAA",
      "Fp2e3nuthXg",
    ]
  `)
})

test('two values share a checksum exactly when they are equal', () => {
  const values = leaves.flatMap((leaf) => [
    leaf,
    [leaf],
    [leaf, null],
    { a: leaf, b: 1 },
    { b: 1, a: leaf },
    { a: 1, b: leaf },
  ])
  const sums = values.map((value) => checksumOf({ value }))
  const wrong = values.flatMap((a, i) =>
    values.filter((b, j) => equal(a, b) !== (sums[i] === sums[j])).map((b) => [a, b]),
  )
  expect(wrong).toEqual([])
})

test('states that differ in small, regular ways collide in neither half more than chance has it', () => {
  const sums = Array.from({ length: 40_000 }, (_, n) =>
    Buffer.from(checksumOf({ a: n % 200, b: Math.floor(n / 200) }), 'base64url'),
  )
  for (const half of [0, 4]) expect(new Set(sums.map((sum) => sum.readInt32BE(half))).size).toBeGreaterThan(39_996)
})

test('the checksum that follows from the state before is that of the state after', () => {
  const state = fc.dictionary(
    fc.constantFrom('a', 'b', 'c', '__proto__', 'toString'),
    fc.constantFrom(undefined, ...leaves),
  )
  const property = fc.property(state, state, (a, b) => checksumsOf(a, b) === `${checksumOf(a)}.${checksumOf(b)}`)
  fc.assert(property, { seed: 4, numRuns: 500 })
})
