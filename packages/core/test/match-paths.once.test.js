import { matchPaths } from '@goosetrail/core'
import { momentOf } from '@goosetrail/core/kit'
import { expect, test } from 'vitest'

test.each(['items.$.qty', '/items/*/qty', 'items.qty', 'items.$[].qty'])(
  '%s matches the field in each element',
  (pattern) => {
    const matches = matchPaths([pattern])
    for (const path of ['items.0.qty', '/items/12/qty', ['items', 3, 'qty', 'inner'], 'items.$[i].qty'])
      expect(matches(path)).toBe(true)
    for (const path of ['items', 'items.0', 'items.0.qtys']) expect(matches(path)).toBe(false)
    expect(matches('items.someKey.qty')).toBe(pattern.includes('*'))
    expect(['items', 'items.0', 'other'].map(matches.touches)).toEqual([true, true, false])
  },
)

test('a key is matched whole, and is never a pattern', () => {
  expect(['a', 'a.b', 'ab', 'x.a'].map((path) => matchPaths(['a'])(path))).toEqual([true, true, false, false])
  expect(matchPaths(['/a.b/c~1d'])(['a.b', 'c/d'])).toBe(true)
  expect(matchPaths(['a+'])('aa')).toBe(false)
  expect(matchPaths(['a'])('constructor')).toBe(false)
})

test('map replaces matches without touching its input', () => {
  const input = { keep: { a: 1 }, list: [{ s: 1, t: 2 }, 7], map: { x: { s: 3 } } }
  const output = matchPaths(['list.s', '/list/1', 'map.$*.s']).map(input, () => undefined)
  expect(output).toEqual({ keep: { a: 1 }, list: [{ t: 2 }, null], map: { x: {} } })
  expect(output.keep).toBe(input.keep)
  expect(input.list).toEqual([{ s: 1, t: 2 }, 7])
})

test.each(['', 'a..b', 5])('%j is refused as a pattern', (pattern) => {
  expect(() => matchPaths([pattern])).toThrow(/is not a path/)
})

test('momentOf reads dates and durations, and nothing else', () => {
  expect(momentOf('before', '2020-02-29')).toEqual(new Date(Date.UTC(2020, 1, 29)))
  expect(Math.round((Date.now() - momentOf('before', '2w')) / 86_400_000)).toBe(14)
  for (const bad of ['2021-02-30', 'soon', '-1d', '5', 5, new Date('x'), null])
    expect(() => momentOf('before', bad)).toThrow(/^before is/)
})

test('map crosses the object that the server makes of a position in a missing array', () => {
  for (const pattern of ['rows.s', 'rows.$.s', '/rows/*/s']) {
    const masked = matchPaths([pattern]).map({ 0: { s: 1 }, rows: { 0: { s: 1 }, other: 1 } }, () => 'x')
    expect(masked).toEqual({ 0: { s: 1 }, rows: { 0: { s: 'x' }, other: 1 } })
  }
})
