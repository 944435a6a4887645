import { diff } from '@goosetrail/core'
import { mongoose } from '@goosetrail/testing'
import fc from 'fast-check'
import jsonPatch from 'fast-json-patch'
import { expect, test } from 'vitest'

const { Binary, Decimal128, Double, Long, ObjectId, UUID } = mongoose.mongo.BSON
const copy = (value) => JSON.parse(JSON.stringify(value))
const replayed = (before, patch) => jsonPatch.applyPatch(copy(before), copy(patch), true).newDocument
const range = (length) => Array.from({ length }, (_, index) => index)

const key = fc.constantFrom(
  'a',
  'b',
  '_id',
  '',
  'a.b',
  '$x',
  'a/b',
  '~0',
  '0',
  '-',
  '__proto__',
  'constructor',
  'prototype',
)
const { value } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(0, 1, 2, 'x', null, true), tie('array'), tie('object')),
  array: fc.array(tie('value'), { maxLength: 8 }),
  object: fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
}))

test.each([true, false])('fast-json-patch turns any value into any other with the diff (moves: %s)', (moves) => {
  const element = fc.oneof(fc.nat(5), fc.record({ _id: fc.nat(30), n: fc.nat(1) }), fc.record({ n: fc.nat(3) }))
  const list = fc.array(element, { maxLength: 120, size: 'max' })
  const short = fc.array(element, { maxLength: 12 })
  const pairs = fc.oneof(fc.tuple(value, value), fc.tuple(list, list), fc.tuple(short, short))
  const property = fc.property(pairs, ([a, b]) => {
    // The padding keeps long patches from being folded into one replace.
    const pad = (inner) => ({ v: Array.isArray(inner) ? [...inner, ...range(400)] : inner })
    const patch = diff(pad(a), pad(b), { moves })
    expect(JSON.stringify(sorted(replayed(pad(a), patch)))).toBe(JSON.stringify(sorted(pad(b))))
    expect(diff(a, copy(a))).toEqual([])
  })
  fc.assert(property, { seed: 1, numRuns: 1500 })
})

function sorted(value) {
  if (typeof value !== 'object' || value === null) return value
  return Array.isArray(value)
    ? value.map(sorted)
    : Object.entries(value)
        .map(([k, v]) => [k, sorted(v)])
        .sort()
}

test('one edit of a long array is one operation', () => {
  const list = range(10_000)
  expect(diff(list, [-1, ...list])).toEqual([{ op: 'add', path: '/0', value: -1 }])
  expect(diff(list, list.toSpliced(5000, 1))).toEqual([{ op: 'remove', path: '/5000' }])
  expect(diff(list, list.with(7, 'x'))).toEqual([{ op: 'replace', path: '/7', value: 'x' }])
  expect(diff(list, [...list.slice(1), 0])).toEqual([{ op: 'move', from: '/0', path: '/9999' }])
})

test('edits far apart in a repetitive array stay few', () => {
  const list = range(10_000).map((index) => index % 2)
  expect(diff(list, list.toSpliced(9000, 1).toSpliced(100, 0, 1))).toHaveLength(2)
})

test('subdocuments are matched by _id, wherever they move', () => {
  const [a, b, c] = range(3).map((qty) => ({ _id: new ObjectId(), qty }))
  expect(diff([a, b, c], [{ ...c, qty: 9 }, a, b])).toEqual([
    { op: 'move', from: '/2', path: '/0' },
    { op: 'replace', path: '/0/qty', value: 9 },
  ])
})

test('the work grows with the length of an array, not with its square', () => {
  const reads = (length) => {
    let count = 0
    const counted = (_id) => ({
      _id,
      get n() {
        count++
        return 0
      },
    })
    const list = range(length)
    diff(
      list.map(counted),
      list.map((index) => counted(index % 3 ? index : (index * 7919) % length)),
    )
    return count
  }
  expect(reads(10_000)).toBeLessThan(reads(1000) * 12)
})

test.each([
  ['ObjectId', () => new ObjectId('a'.repeat(24)), 'a'.repeat(24)],
  ['Date', () => new Date(5), new Date(5).toISOString()],
  ['Decimal128', () => Decimal128.fromString('1.0'), Decimal128.fromString('1.00')],
  ['Long', () => Long.fromNumber(5), 5],
  ['Double', () => new Double(5), 5],
  ['UUID', () => new UUID('0'.repeat(32)), new Binary(Buffer.alloc(16))],
  ['Binary', () => new Binary(Buffer.from('a')), new Binary(Buffer.from('b'))],
  ['RegExp', () => /a/i, /a/],
  ['NaN', () => Number.NaN, null],
])('a %s equals its copy, differs from its look-alike and keeps its type', (_, make, other) => {
  expect(diff({ v: make() }, { v: make() })).toEqual([])
  expect(diff({ v: other }, { v: make() })).toStrictEqual([{ op: 'replace', path: '/v', value: make() }])
})

test('original values are given on request', () => {
  expect(diff({ a: 1, b: [2] }, { a: 3, b: [] }, { originalValues: true })).toEqual([
    { op: 'replace', path: '/a', value: 3, originalValue: 1 },
    { op: 'remove', path: '/b/0', originalValue: 2 },
  ])
})
