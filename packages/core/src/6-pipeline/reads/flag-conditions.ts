import { bsonType, childOf, type Doc, isDoc } from '../../1-values/doc.js'
import type { Query } from '../../2-contract/operation.js'

// Any condition beside `_id` takes a read off the server's fast path, which costs it a tenth more. A scope that only
// compares top-level fields with true, false and null is therefore left out of a read by id, and checked on the reply.

type Flag = boolean | null

interface FlagCondition {
  readonly field: string
  readonly values: readonly Flag[]
  /** Whether the field must hold none of the values, as opposed to one. */
  readonly negated: boolean
}

/** With these, the id could match another document, or the reply could lack the fields. */
const RESHAPING = ['projection', 'collation', 'hint', 'min', 'max', 'returnKey', 'raw', 'explain']

const isFlag = (value: unknown): value is Flag => value === null || typeof value === 'boolean'

function flagCondition(field: string, condition: unknown): FlagCondition | undefined {
  if (field.startsWith('$') || field.includes('.')) return undefined
  if (isFlag(condition)) return { field, values: [condition], negated: false }
  if (!isDoc(condition) || Object.keys(condition).length !== 1) return undefined
  const { $ne, $in } = condition
  if (isFlag($ne)) return { field, values: [$ne], negated: true }
  return Array.isArray($in) && $in.every(isFlag) ? { field, values: $in, negated: false } : undefined
}

/** What a query asks beside one `_id`. Undefined unless that is something, and all of it is about flags. */
export function flagConditionsOf({ filter, options }: Query): FlagCondition[] | undefined {
  const { _id } = filter
  if (bsonType(_id) !== 'ObjectId' && typeof _id !== 'string' && typeof _id !== 'number') return undefined
  const conditions: FlagCondition[] = []
  for (const field of Object.keys(filter)) {
    if (field === '_id') continue
    const condition = flagCondition(field, filter[field])
    if (!condition) return undefined
    conditions.push(condition)
  }
  return conditions.length > 0 && !RESHAPING.some((name) => options[name]) ? conditions : undefined
}

/** Undefined if a field holds something other than a flag, such as an array, which only the server may judge. */
export function meetsFlags(document: Doc, conditions: readonly FlagCondition[]): boolean | undefined {
  for (const { field, values, negated } of conditions) {
    const value = childOf(document, field) ?? null
    if (!isFlag(value)) return undefined
    if (values.includes(value) === negated) return false
  }
  return true
}
