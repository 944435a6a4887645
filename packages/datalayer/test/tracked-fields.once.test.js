import fc from 'fast-check'
import { expect, test } from 'vitest'
import { TrackedFields } from '../src/tracking/tracked-fields.js'

const key = fc.constantFrom('a', 'b', 'c')
const { document } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.nat(2),
    fc.constant(null),
    tie('document'),
    fc.array(tie('value'), { maxLength: 3 }),
  ),
  document: fc.dictionary(key, tie('value'), { noNullPrototype: true }),
}))
const paths = fc.array(
  fc.array(key, { minLength: 1, maxLength: 3 }).map((keys) => keys.join('.')),
  { maxLength: 2 },
)
const fields = fc.record({ watchFields: paths, ignoreFields: paths }).map((rules) => new TrackedFields([rules]))
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 10, numRuns: 1500 })

test('restoring a document to its own snapshot changes nothing', () => {
  check(fields, document, (tracked, current) => {
    expect(tracked.restored(tracked.of(current), current)).toEqual(current)
  })
})

test('a snapshot holds nothing more to leave out', () => {
  check(fields, document, (tracked, current) => {
    expect(tracked.of(tracked.of(current))).toEqual(tracked.of(current))
  })
})

test('a key named __proto__ is data', () => {
  const snapshot = new TrackedFields([{ ignoreFields: ['a'] }]).of(JSON.parse('{"__proto__":{"x":1},"a":1}'))
  expect(JSON.stringify(snapshot)).toBe('{"__proto__":{"x":1}}')
})

test('an element keeps its untracked parts when it has moved, or was edited among its likes', () => {
  const tracked = new TrackedFields([{ ignoreFields: ['items.note'] }])
  const restored = (past, current) => tracked.restored({ items: past }, { items: current }).items
  const [first, second] = [{ note: 'first' }, { note: 'second' }]

  expect(
    restored(
      [{ qty: 1 }, { qty: 1 }],
      [
        { qty: 2, ...first },
        { qty: 1, ...second },
      ],
    ),
  ).toEqual([
    { qty: 1, ...first },
    { qty: 1, ...second },
  ])
  expect(
    restored(
      [{ qty: 1 }, { qty: 2 }],
      [
        { qty: 2, ...second },
        { qty: 1, ...first },
      ],
    ),
  ).toEqual([
    { qty: 1, ...first },
    { qty: 2, ...second },
  ])
  expect(
    restored(
      [{ _id: 1, qty: 1 }],
      [
        { _id: 2, qty: 1, ...second },
        { _id: 1, qty: 5, ...first },
      ],
    ),
  ).toEqual([{ _id: 1, qty: 1, ...first }])
})
