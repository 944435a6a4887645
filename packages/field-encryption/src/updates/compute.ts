import { type Doc, equal, isDoc, setOwn, type Target, valueAt } from '@goosetrail/core/kit'
import { invalidUpdate } from '../errors.js'
import { type FieldLocation, labelOf, locate, type Tree } from '../fields/field-tree.js'
import { compare } from './compare.js'
import { applyOperator } from './operators.js'
import { expand, type PositionContext } from './positions.js'
import { needsDocument, type Step } from './steps.js'

export interface UpdateContext extends PositionContext {
  readonly target: Target
  readonly tree: Tree
  readonly at: Date
}

/** The server refuses to pad an array beyond this too. */
const MOST_PADDING = 1_500_000

/** A copy with a value at the path, or without one. As on the server, parents are made and arrays padded. */
export function withValue(parent: unknown, [key, ...rest]: readonly string[], value: unknown, label: string): unknown {
  if (key === undefined) return value
  const child = withValue(valueAt(parent, [key]), rest, value, label)
  if (Array.isArray(parent) && /^(0|[1-9]\d*)$/.test(key) && Number(key) - parent.length <= MOST_PADDING) {
    const length = Math.max(parent.length, Number(key) + 1)
    return Array.from({ length }, (_, index) => (index === Number(key) ? child : parent[index]) ?? null)
  }
  if (parent !== undefined && !isDoc(parent))
    throw invalidUpdate(label, `the stored value cannot hold a field \`${key}\`.`)
  const copy = { ...parent }
  if (child === undefined) delete copy[key]
  else setOwn(copy, key, child)
  return copy
}

function checkConflicts(steps: readonly Step[], label: string): void {
  // Sorted so that a path comes just before those inside it.
  const paths = steps.map(({ path }) => `${path}.`).sort()
  const clash = paths.find((path, index) => paths[index + 1]?.startsWith(path))
  if (clash) throw invalidUpdate(label, `the update changes \`${clash.slice(0, -1)}\` twice.`)
}

/** Works steps out on a plain document, and returns steps with the same effect that need no document. */
export function compute(steps: readonly Step[], before: Doc, context: UpdateContext): Step[] {
  const { target, tree, at } = context
  const concrete = steps.flatMap((step) =>
    expand(step.path, before, context).map((path) => ({ ...step, path, location: locate(tree, path) })),
  )
  checkConflicts(concrete, context.label)

  let after: unknown = before
  const changed = new Map<string, FieldLocation>()
  // The server adds new fields in the order of their names.
  for (const step of concrete.filter(needsDocument).sort((a, b) => (a.path < b.path ? -1 : 1))) {
    const location = step.location as FieldLocation
    const [keys, label] = [step.path.split('.'), labelOf(location.tree)]
    const current = valueAt(after, keys)
    const result = applyOperator(step.operator, current, step.operand, { label, bson: target.bson, at })
    // `equal` minds types, and `compare` the order of keys.
    if (equal(result, current) && compare(result, current) === 0) continue
    after = withValue(after, keys, result, label)
    changed.set(location.head, { ...location, inside: [] })
  }
  const results = [...changed].map(([path, location]) => ({
    operator: '$set',
    path,
    location,
    operand: valueAt(after, path.split('.')),
  }))
  return [...concrete.filter((step) => !needsDocument(step)), ...results]
}
