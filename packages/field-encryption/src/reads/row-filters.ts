import { fieldAt, type RowCall, type RowCollection } from '@goosetrail/core/internal'
import { type Doc, fromPointer, isDoc, type Path, toPointer } from '@goosetrail/core/kit'
import { unsupported } from '../errors.js'
import type { Field } from '../fields/field.js'
import { isPosition, locate, type Tree } from '../fields/field-tree.js'
import { equalitiesOf, isNegative } from './conditions.js'
import { forEachComparedPath, type SiblingConditions } from './row-conditions.js'

// Only a row format's own `visit` knows where its rows hold a document's values. So a row is made up that has a probe
// at the path of a condition, and `visit` says for which path of the document the probe would be stored.

const PROBE = '\0probe'

/** In a list of changes, these keys hold the values of whichever field another key names. */
const NAMED_BY = new Map([
  ['value', 'path'],
  ['originalValue', 'path'],
  ['from_value', 'field_name'],
  ['to_value', 'field_name'],
])

/** The values of which a condition demands one. Undefined if it admits others too. */
const demandedBy = (condition: unknown): unknown[] | undefined =>
  condition === undefined ? undefined : equalitiesOf(condition)?.find(([operator]) => !isNegative(operator))?.[1]

function pathToProbe(value: unknown): Path | undefined {
  if (value === PROBE) return []
  for (const [key, child] of isDoc(value) || Array.isArray(value) ? Object.entries(value) : []) {
    const rest = pathToProbe(child)
    if (rest) return [key, ...rest]
  }
  return undefined
}

/** A row with the probe at these keys, and `extra` beside the key at `depth`. */
function probeRow({ model }: RowCollection, keys: readonly string[], depth: number, extra: Doc): Doc {
  return keys.reduceRight<unknown>((inner, key, at) => {
    const isList = fieldAt(model.schema, keys.slice(0, at + 1))?.instance === 'Array'
    return { ...(at === depth && extra), [key]: isList ? [inner] : inner }
  }, PROBE) as Doc
}

function probedField(rows: RowCollection, row: Doc, trees: readonly Tree[], named?: Path): Field | undefined {
  let found: Field | undefined
  try {
    rows.visit?.(row, (value, path, owner) => {
      const inner = pathToProbe(value)
      // A patch that is sealed as a whole has no path of its own.
      const at = inner && (path ? [...path, ...inner] : named)
      if (at && owner?.isSecret(at)) found ??= trees.map((tree) => locate(tree, at)?.tree.field).find(Boolean)
      return value
    })
  } catch {
    // The format has no row of this shape, so it keeps no value there.
  }
  return found
}

function encryptedAt(
  rows: RowCollection,
  path: string,
  beside: SiblingConditions,
  { fields, trees }: Encrypted,
): Field | undefined {
  const given = path.split('.')
  const keys = given.filter(
    (key, at) => !isPosition(key) || fieldAt(rows.model.schema, given.slice(0, at))?.instance !== 'Array',
  )
  const depth = keys.findIndex((key, at) => at > 0 && NAMED_BY.has(key))
  const nameKey = NAMED_BY.get(keys[depth] ?? '')
  const direct = probedField(rows, probeRow(rows, keys, -1, {}), trees)
  if (direct || !nameKey) return direct

  const isPointer = nameKey === 'path'
  const everyName = fields.map((field) => (isPointer ? toPointer(field.path.split('.')) : field.path))
  const names =
    demandedBy(beside.get([...given.slice(0, given.indexOf(keys[depth] as string, 1)), nameKey].join('.'))) ?? everyName
  return names
    .map(String)
    .map((name) => {
      const named = isPointer && name.startsWith('/') ? fromPointer(name) : undefined
      return probedField(rows, probeRow(rows, keys, depth, { [nameKey]: name }), trees, named)
    })
    .find(Boolean)
}

interface Encrypted {
  readonly fields: readonly Field[]
  readonly trees: readonly Tree[]
}

/** Throws if a call through a row model has a condition on an encrypted value. Rows have no blind index to find it by. */
export function checkRowCall(rows: RowCollection, call: RowCall, all: Encrypted): void {
  forEachComparedPath(call, (path, beside) => {
    // In a collection that several models share, the filter may be for another model's rows.
    const isForOthers = Object.entries(rows.filter ?? {}).some(
      ([key, own]) => typeof own === 'string' && demandedBy(beside.get(key))?.includes(own) === false,
    )
    const field = isForOthers ? undefined : encryptedAt(rows, path, beside, all)
    if (!field) return
    const advice =
      'Find the document through its own model, and its rows by its id. To search the changes of another field, name that field in the filter.'
    throw unsupported(field.label, `be matched by \`${path}\` in a filter on ${rows.model.modelName}`, advice)
  })
}
