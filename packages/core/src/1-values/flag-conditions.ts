import { childOf, type Doc, isDoc } from './doc.js'

// Conditions that compare top-level fields with true, false and null, as soft delete's scope does, are simple enough to
// check on a document that has been read by its id.

type Flag = boolean | null

interface FlagCondition {
  readonly field: string
  readonly values: readonly Flag[]
  /** Whether the field must hold none of the values, as opposed to one. */
  readonly negated: boolean
}

const isFlag = (value: unknown): value is Flag => value === null || typeof value === 'boolean'

function flagCondition(field: string, condition: unknown): FlagCondition | undefined {
  if (field.startsWith('$') || field.includes('.')) return undefined
  if (isFlag(condition)) return { field, values: [condition], negated: false }
  if (!isDoc(condition) || Object.keys(condition).length !== 1) return undefined
  const { $ne, $in } = condition
  if (isFlag($ne)) return { field, values: [$ne], negated: true }
  return Array.isArray($in) && $in.every(isFlag) ? { field, values: $in, negated: false } : undefined
}

/** What a filter asks beside its `_id`. Undefined unless all of that is about flags. */
export function flagConditionsOf(filter: Doc): FlagCondition[] | undefined {
  const conditions: FlagCondition[] = []
  for (const field of Object.keys(filter)) {
    if (field === '_id') continue
    const condition = flagCondition(field, filter[field])
    if (!condition) return undefined
    conditions.push(condition)
  }
  return conditions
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
