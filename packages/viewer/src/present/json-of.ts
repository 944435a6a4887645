import { types } from 'node:util'
import { bsonType, type Doc, isDoc, setOwn } from '@goosetrail/core/kit'
import { LIMITS } from '../limits.js'
import type { Json } from '../shapes.js'

/** The characters that are left for some values together, and the most that one text may take. */
export interface Budget {
  left: number
  readonly text: number
}

export const budgetOf = (left: number): Budget => ({ left, text: Number.isFinite(left) ? LIMITS.textLength : left })

function scalarOf(value: unknown): string | number | boolean | null {
  if (value === null || value === undefined) return null
  if (typeof value === 'string' || typeof value === 'boolean') return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value)
  if (types.isDate(value)) return value.toJSON()
  if (types.isUint8Array(value)) return Buffer.from(value).toString('base64')
  const { sub_type, toUUID, toJSON, pattern, options, code } = value as Doc
  switch (bsonType(value)) {
    case 'Double':
    case 'Int32':
      return scalarOf(Number(value))
    case 'Long':
      return Number.isSafeInteger(Number(String(value))) ? Number(String(value)) : String(value)
    case 'Binary': {
      const isUuid = sub_type === 4 && (value as { length(): number }).length() === 16
      return String(((isUuid ? toUUID : toJSON) as () => unknown).call(value))
    }
    case 'BSONRegExp':
      return `/${pattern}/${options}`
    case 'Code':
      return String(code)
    case 'MinKey':
    case 'MaxKey':
      return bsonType(value) as string
    default:
      return String(value)
  }
}

/** A BSON value as plain JSON. What exceeds the budget gives way to `{ $cut }`. */
export function jsonOf(value: unknown, budget: Budget): Json {
  budget.left -= 4
  if (Array.isArray(value)) {
    const elements: Json[] = []
    for (const element of value) {
      if (budget.left < 0) return [...elements, { $cut: '' }]
      elements.push(jsonOf(element, budget))
    }
    return elements
  }
  if (isDoc(value)) {
    const members: Record<string, Json> = {}
    for (const [key, child] of Object.entries(value)) {
      budget.left -= key.length
      // A marker of one member must stay whole, also when nothing is left.
      if (budget.left < 0 && key !== '$masked') return { ...members, $cut: '' }
      if (child !== undefined) setOwn(members, key, jsonOf(child, budget))
    }
    return members
  }
  const scalar = scalarOf(value)
  if (typeof scalar !== 'string') return scalar
  const room = Math.max(100, Math.min(budget.text, budget.left))
  budget.left -= Math.min(scalar.length, room)
  return scalar.length > room ? { $cut: scalar.slice(0, room).toWellFormed() } : scalar
}

export const wholeJson = (value: unknown): Json => jsonOf(value, budgetOf(Number.POSITIVE_INFINITY))

export const optionalJson = (value: unknown, budget: Budget): Json | undefined =>
  value === undefined ? undefined : jsonOf(value, budget)
