import { fieldAt, type RowCall, type RowCollection } from '@goosetrail/core/internal'
import { type Doc, fromPointer, isDoc, type Path, toPointer } from '@goosetrail/core/kit'
import { unsupported } from '../errors.js'
import type { Field } from '../fields/field.js'
import { fieldsOf, isPosition, locate, type Tree } from '../fields/field-tree.js'
import { equalitiesOf, isNegative } from './conditions.js'
import { forEachComparedPath, type SiblingConditions } from './row-conditions.js'

// Only a row format's own `visit` knows where its rows hold a document's values. So a row is made up that has a probe
// at the path of a condition, and `visit` says for which path of the document the probe would be stored.

const PROBE = '\0probe'

/** The keys by which an entry in a list of changes may name its field. A format that lets users choose one indexes it. */
function nameKeysOf({ model }: RowCollection, list: string): string[] {
  const indexed = model.schema.indexes().flatMap(([keys]) => Object.keys(keys))
  const own = indexed.filter((path) => path.startsWith(`${list}.`))
  return ['path', 'field_name', ...own.map((path) => path.slice(list.length + 1))]
}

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
  trees: readonly Tree[],
): Field | undefined {
  const isList = (keys: string[]) => keys.at(-1) === 'ops' || fieldAt(rows.model.schema, keys)?.instance === 'Array'
  const given = path.split('.')
  const keys = given.filter((key, at) => !isPosition(key) || !isList(given.slice(0, at)))
  const depth = keys.findIndex((_, at) => isList(keys.slice(0, at)))
  const direct = probedField(rows, probeRow(rows, keys, -1, {}), trees)
  if (direct || depth < 0) return direct

  // In a list of changes, a value is that of whichever field the entry names. Unless the filter says, it can be any.
  const entry = given.slice(0, given.indexOf(keys[depth] as string, depth)).join('.')
  const nameKeys = nameKeysOf(rows, keys.slice(0, depth).join('.'))
  const demanded = nameKeys.map((key) => demandedBy(beside.get(`${entry}.${key}`))).find(Boolean)
  const names = demanded ?? trees.flatMap(fieldsOf).flatMap((field) => [field.path, toPointer(field.path.split('.'))])
  for (const name of names.map(String)) {
    const named =
      /^(value|originalValue)$/.test(keys[depth] as string) && name.startsWith('/') ? fromPointer(name) : undefined
    const row = probeRow(rows, keys, depth, Object.fromEntries(nameKeys.map((key) => [key, name])))
    const field = probedField(rows, row, trees, named && [...named, ...keys.slice(depth + 1)])
    if (field) return field
  }
  return undefined
}

/** Throws if a call through a row model has a condition on an encrypted value. Rows have no blind index to find it by. */
export function checkRowCall(rows: RowCollection, call: RowCall, trees: readonly Tree[]): void {
  forEachComparedPath(call, (path, beside) => {
    // In a collection that several models share, the filter may be for another model's rows.
    const isForOthers = Object.entries(rows.filter ?? {}).some(
      ([key, own]) => typeof own === 'string' && demandedBy(beside.get(key))?.includes(own) === false,
    )
    const field = isForOthers ? undefined : encryptedAt(rows, path, beside, trees)
    if (!field) return
    const advice =
      'Find the document through its own model, and its rows by its id. To search the changes of another field, name that field in the filter.'
    throw unsupported(field.label, `be matched by \`${path}\` in a filter on ${rows.model.modelName}`, advice)
  })
}
