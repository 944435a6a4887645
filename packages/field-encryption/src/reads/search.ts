import { GoosetrailError } from '@goosetrail/core'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { collated, IN_APPLICATION, notSearchable, unsupported } from '../errors.js'
import type { Field, FilterContext } from '../fields/field.js'
import { markerPaths } from '../fields/markers.js'
import { encryptCbc, encryptCtr } from '../format/old-formats.js'
import { toOldJson } from '../format/old-json.js'
import type { FieldEncryptionOptions } from '../options.js'
import { equalitiesOf, isNegative } from './conditions.js'

/** A field in Goosetrail's own format, as a search needs it. */
export interface SearchedField extends Field {
  readonly options: FieldEncryptionOptions
  readonly searchable: boolean
  readonly migrating: boolean
  readonly unsearchable: GoosetrailError | undefined
  index(value: unknown): unknown
}

const holdsText = (value: unknown): boolean =>
  isDoc(value) || Array.isArray(value) ? Object.values(value).some(holdsText) : typeof value === 'string'

/** The ways in which a document can hold one of these values while a migration is under way. */
function whileMigrating(field: SearchedField, path: string, values: readonly unknown[]): Doc[] {
  const [flag, data] = markerPaths(field.markers, path) as [string, string]
  const known = values.filter((value) => value !== null)
  // No value is `false`, and a second one keeps the server from copying the first into an upsert's new document.
  const ways: Doc[] = [{ [`${path}.i`]: { $in: [...known.map((value) => field.index(value)), false] } }]
  if (known.length < values.length)
    ways.push({ [`${path}.i`]: { $type: 'null' } }, { [path]: null, [flag]: { $ne: true } })

  const { legacy } = field.options
  const plain = known.filter((value) => field.allowsPlaintext || !value)
  if (plain.length > 0) ways.push({ [path]: { $in: plain } })
  const secret = field.keyring.keys().legacySecret
  if (secret === undefined) return ways
  const ciphertexts = (text: string) => [
    encryptCtr(text, secret),
    ...(legacy?.saltGenerator ? [encryptCbc(text, field.old.cbcKey(secret), legacy.saltGenerator)] : []),
  ]
  const texts = values.filter((value) => typeof value === 'string')
  const others = values.filter((value) => typeof value !== 'string').map(toOldJson)
  if (texts.length > 0) ways.push({ [path]: { $in: texts.flatMap(ciphertexts) }, [flag]: true })
  if (others.length > 0) ways.push({ [data]: { $in: others.flatMap(ciphertexts) } })
  return ways
}

/** Picks the documents with a value at this path that has no blind index. A search takes it for no value at all. */
export const unindexedFilter = (path: string): Doc => ({
  $or: [
    { [path]: { $exists: true, $ne: null }, [`${path}.i`]: { $exists: false } },
    // In a list of subdocuments, one of them may have an index while another holds plaintext.
    { [path]: { $type: ['string', 'number', 'date', 'objectId', 'bool', 'binData', 'array'] } },
  ],
})

/** The filter on a field's blind index that stands for a condition on its plain value. */
export function searchFilter(field: SearchedField, path: string, condition: unknown, context: FilterContext): Doc {
  const { label } = field
  if (!field.searchable) throw notSearchable(label)
  const equalities = equalitiesOf(condition)?.map(
    ([operator, values]) => [operator, values.map((value) => field.target.exactForm(value) ?? null)] as const,
  )
  if (!equalities) throw unsupported(label, 'be filtered except by equality, $in, $ne and $nin', IN_APPLICATION)
  // A collation changes how strings compare, and nothing else. The old formats store any value as a string.
  if (context.collated && (field.options.legacy || equalities.some(([, values]) => holdsText(values))))
    throw collated(label)
  // A new error each time, for the caller's stack.
  if (field.unsearchable) throw new GoosetrailError(field.unsearchable.code, field.unsearchable.message)

  if (field.migrating) {
    const clauses = equalities.map(([operator, values]) => ({
      [isNegative(operator) ? '$nor' : '$or']: whileMigrating(field, path, values),
    }))
    return { $and: clauses }
  }
  const clauses = equalities.map(([operator, values]) => {
    const indexes = values.map((value) => field.index(value))
    // The server simplifies a filter before it copies equalities into an upsert's new document. It must not find one
    // that the update does not know of, or the document would get an index with no value.
    const padded = context.upsert && (context.optional || operator !== '$eq')
    if (!padded) return { [operator]: operator.endsWith('in') ? indexes : indexes[0] }
    return { [isNegative(operator) ? '$nin' : '$in']: [...indexes, false, true] }
  })
  const [only] = clauses
  return clauses.length === 1 ? { [`${path}.i`]: only } : { $and: clauses.map((each) => ({ [`${path}.i`]: each })) }
}
