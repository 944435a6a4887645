import { childOf, type Doc, isDoc } from './doc.js'
import { fingerprint } from './fingerprint.js'

function sameKeys(a: Doc, b: Doc): boolean {
  const left = Object.keys(a)
  const right = Object.keys(b)
  return left.length === right.length && left.every((key, index) => key === right[index])
}

function compare(a: unknown, b: unknown, ordered: boolean): boolean {
  if (Object.is(a, b)) return true
  if (a === null || b === null || a === undefined || b === undefined) return false
  if (typeof a !== 'object' && typeof b !== 'object') return false
  if (Array.isArray(a)) {
    if (!Array.isArray(b) || a.length !== b.length) return false
    for (let index = 0; index < a.length; index++) {
      if (!compare(a[index] ?? null, b[index] ?? null, ordered)) return false
    }
    return true
  }
  if (isDoc(a)) {
    if (!isDoc(b) || (ordered && !sameKeys(a, b))) return false
    for (const key of Object.keys(a)) {
      if (!compare(a[key], Object.hasOwn(b, key) ? b[key] : undefined, ordered)) return false
    }
    return ordered || Object.keys(b).every((key) => Object.hasOwn(a, key) || childOf(b, key) === undefined)
  }
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime())
  return !Array.isArray(b) && !isDoc(b) && fingerprint(a) === fingerprint(b)
}

/** Whether two values have the same BSON types and contents. The order of keys does not count. */
export const equal = (a: unknown, b: unknown): boolean => compare(a, b, false)

/** Equality as the server judges it for `modifiedCount`, where the order of keys counts. */
export const identical = (a: unknown, b: unknown): boolean => compare(a, b, true)
