import type { GoosetrailError } from '@goosetrail/core'
import { copyDuplicateKeyMessage, fieldAt, mapIndexes } from '@goosetrail/core/internal'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import type { Schema } from 'mongoose'
import { collated, notSearchable, unsupported } from '../errors.js'
import { isCollated } from '../reads/filter.js'
import { fieldsOf, labelOf, locate, mapFields, type Tree } from './field-tree.js'
import { SealedField } from './sealed-field.js'

type Index = [keys: Doc, options: Doc]

/** The types whose values no collation affects. */
const TEXTLESS = /^(Number|Double|Int32|BigInt|Decimal128|Date|Boolean|ObjectId|UUID|Buffer)$/

function searchableAt(tree: Tree, path: string): SealedField | undefined {
  const location = locate(tree, path)
  if (!location) return undefined
  const { field } = location.tree
  if (field instanceof SealedField && field.searchable && location.inside.length === 0) return field
  throw notSearchable(labelOf(location.tree))
}

/** Index keys, or a hint, with each searchable field replaced by its blind index. */
export function indexKeys(tree: Tree, keys: Doc): Doc {
  const entries = Object.entries(keys).map(([path, type]) => {
    const field = searchableAt(tree, path)
    if (field && type !== 1 && type !== -1 && type !== 'hashed')
      throw unsupported(field.label, `have a ${type} index`, 'Use an ordinary index.')
    return [field ? `${path}.i` : path, type]
  })
  return Object.fromEntries(entries)
}

function partialFilter(tree: Tree, filter: Doc): Doc {
  const entries = Object.entries(filter).map(([path, condition]): [string, unknown] => {
    if (path.startsWith('$')) return [path, (condition as Doc[]).map((clause) => partialFilter(tree, clause))]
    const field = searchableAt(tree, path)
    if (!field) return [path, condition]
    const [operator, ...others] = isDoc(condition) ? Object.keys(condition) : []
    if (operator === '$exists' && others.length === 0) return [`${path}.i`, condition]
    // The stored value no longer has a type, but the usual purpose is to leave out null.
    if (operator === '$type' && others.length === 0) return [`${path}.i`, { $type: 'binData' }]
    throw unsupported(field.label, 'be compared in a partial index', 'Use `$exists` or `$type`.')
  })
  return Object.fromEntries(entries)
}

function encodeIndex(tree: Tree, schema: Schema, [keys, given]: Index): Index {
  const options = { ...given }
  if (isDoc(given.partialFilterExpression))
    options.partialFilterExpression = partialFilter(tree, given.partialFilterExpression)
  const fields = Object.keys(keys).flatMap((path) => fieldsOf(locate(tree, path)?.tree ?? { children: new Map() }))
  const [first] = fields as SealedField[]
  if (!first) return [keys, options]

  const encoded = indexKeys(tree, keys)
  const textual = fields.find(({ path }) => !TEXTLESS.test(fieldAt(schema, path.split('.'))?.instance ?? ''))
  if (textual && isCollated({ collation: given.collation ?? schema.get('collation') })) throw collated(textual.label)
  if (given.expireAfterSeconds !== undefined || given.expires !== undefined)
    throw unsupported(first.label, 'have a TTL index', 'Keep the date of expiry in a field that is not encrypted.')

  // Values that are not migrated have no blind index yet, and must not count as duplicates of one another.
  const unindexed = (fields as SealedField[]).filter(({ migrating }) => migrating)
  if (!given.unique || unindexed.length === 0) return [encoded, options]
  const { sparse, ...rest } = options
  const present = Object.fromEntries(unindexed.map(({ path }) => [`${path}.i`, { $exists: true }]))
  const name = `${given.name ?? Object.entries(encoded).flat().join('_')}_migrating`
  return [encoded, { ...rest, name, partialFilterExpression: { ...present, ...(rest.partialFilterExpression as Doc) } }]
}

/** An index that cannot be built because of a global plugin's field. */
export interface LostIndex {
  readonly error: GoosetrailError
  /** Whether it is unique or expires documents, so that the stored data would be wrong without it. */
  readonly constrains: boolean
}

/**
 * Has Mongoose build, and compare with, the indexes that serve the stored values. Throws for one that cannot, unless
 * a global plugin is the cause: that must let every model compile.
 */
export function encodeIndexes(schema: Schema, tree: Tree): LostIndex[] {
  const named = mapFields(tree, (leaf, { global }) => (global ? undefined : leaf))
  const lost = new Map<string, LostIndex>()
  const paths = fieldsOf(tree).map(({ path }) => path)
  mapIndexes(schema, paths.join(), (index) => {
    try {
      return encodeIndex(tree, schema, index)
    } catch (error) {
      encodeIndex(named, schema, index)
      const [keys, { unique, expires, expireAfterSeconds }] = index
      lost.set(JSON.stringify(keys), {
        error: error as GoosetrailError,
        constrains: Boolean(unique) || (expires ?? expireAfterSeconds) !== undefined,
      })
      return undefined
    }
  })
  for (const path of paths) copyDuplicateKeyMessage(schema, path, `${path}.i`)
  return [...lost.values()]
}
