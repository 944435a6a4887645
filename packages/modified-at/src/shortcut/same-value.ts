import { bsonType, type Doc, isDoc, type Path, type Target } from '@goosetrail/core/kit'
import { type Expression, hasType, isPlainKey, stored, when } from './expressions.js'

/** Beyond these, an expression costs more than the round trip that it saves. */
const MOST_VALUES = 200
const MOST_LEVELS = 8

const SERVER_TYPES: Readonly<Record<string, string>> = { ObjectId: 'objectId', Long: 'long', Binary: 'binData' }

// `$eq` follows the collation, also one that is the collection's default. These two operators count bytes.
const sameText = (old: Expression, text: string): Expression => ({
  $and: [
    { $eq: [{ $strLenBytes: old }, Buffer.byteLength(text)] },
    { $eq: [{ $indexOfBytes: [old, { $literal: text }] }, 0] },
  ],
})

/** `$eq` alone takes 1 for a Long 1, 0 for -0 and a decimal 1.1 for 1.10, which `equal` tells apart. */
function sameScalar(old: Expression, value: unknown): Expression | undefined {
  const type = bsonType(value)
  const is = (test: Expression, ...types: string[]) => when(hasType(old, ...types), test, false)
  const equals = { $eq: [old, { $literal: value }] }
  if (value === undefined) return hasType(old, 'missing')
  if (value === null) return hasType(old, 'null')
  if (typeof value === 'string') return is(sameText(old, value), 'string')
  if (typeof value === 'boolean' || value instanceof Date) return equals
  if (type === 'Decimal128') return is(sameText({ $toString: old }, String(value)), 'decimal')
  if (typeof value === 'number' || type === 'Double') {
    const zero = Object.is(Number(value), -0) ? '-0' : '0'
    return is(Number(value) === 0 ? sameText({ $toString: old }, zero) : equals, 'int', 'double')
  }
  const serverType = type && SERVER_TYPES[type]
  return serverType ? is(equals, serverType) : undefined
}

/**
 * An expression that is true exactly when `equal` would find the stored value `at` a path and `value` the same,
 * apart from the paths that `ignores` names. Undefined where the server cannot tell, as for a secret.
 */
export function sameValue(target: Target, ignores: (path: Path) => boolean, value: unknown, at: readonly string[]) {
  let budget = MOST_VALUES

  function all(old: Expression, type: string, tests: Expression[]): Expression {
    if (tests.includes(undefined)) return undefined
    return { $let: { vars: { old }, in: when(hasType('$$old', type), { $and: tests }, false) } }
  }

  function sameObject(old: Expression, object: Doc, path: Path): Expression {
    const keys = Object.keys(object).filter((key) => !ignores([...path, key]))
    const lastKeys = new Set(target.untracked.patterns.map((pattern) => pattern.split(/[./]/).at(-1) as string))
    const ignored = [...lastKeys].filter((key) => ignores([...path, key]))
    if (![...keys, ...ignored].every(isPlainKey)) return undefined
    const size = { $add: [keys.length, ...ignored.map((key) => when(hasType(`$$old.${key}`, 'missing'), 0, 1))] }
    const members = keys.map((key) => same(`$$old.${key}`, object[key], [...path, key]))
    return all(old, 'object', [{ $eq: [{ $size: { $objectToArray: '$$old' } }, size] }, ...members])
  }

  function same(old: Expression, value: unknown, path: Path): Expression {
    if (--budget < 0 || path.length > MOST_LEVELS || target.isSecret(path)) return undefined
    if (isDoc(value)) return sameObject(old, value, path)
    if (!Array.isArray(value)) return sameScalar(old, value)
    if (value.length > budget) return undefined
    const elements = value.map((element, index) => same({ $arrayElemAt: ['$$old', index] }, element, [...path, index]))
    return all(old, 'array', [{ $eq: [{ $size: '$$old' }, value.length] }, ...elements])
  }

  return same(stored(at), value, at)
}
