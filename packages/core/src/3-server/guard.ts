import { bsonType, type Doc, valueAt } from '../1-values/doc.js'
import { sizeBound } from '../1-values/measure.js'
import type { Image } from '../2-contract/image.js'
import type { FilteredWrite, OperationOptions } from '../2-contract/operation.js'
import { GUARD_BYTES, isComparable, sameInParts } from './comparison.js'
import type { Store } from './store.js'

/** `$eq` keeps a value from being read as operators or a pattern. The driver and the server are faster without it. */
const equalTo = (value: unknown) =>
  typeof value !== 'object' || bsonType(value) === 'ObjectId' ? value : { $eq: value }

/** Matches the image's document and no other, also under a collation that takes two ids for the same. */
export function pinOf(store: Store, image: Image, options?: OperationOptions): Doc {
  const { id } = image
  const loosened = Boolean(options?.collation) && typeof id === 'string'
  const exactly = loosened && { $regex: `^${id.replace(/[\0-/:-@[-`{-\x7f]/g, escapeCharacter)}\\z` }
  const pin: Doc = { _id: exactly ? { $eq: id, ...exactly } : equalTo(id) }
  for (const path of store.shardKey) pin[path] ??= { $eq: valueAt(image.raw, path.split('.')) ?? null }
  return pin
}

const escapeCharacter = (character: string) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`

/** Matches while no captured write has touched the document. */
export function revisionGuard(store: Store, { hidden }: Image): Doc {
  const field = store.revisionField
  if (!hidden) return { [`${field}.n`]: { $exists: false } }
  return { [`${field}.e`]: hidden.e[0], [`${field}.n`]: hidden.n, [`${field}.a`]: hidden.a ?? { $exists: false } }
}

/** Matches while these top-level fields are as in the image. Undefined if that cannot be said without `$expr`. */
export function fieldGuard({ raw }: Image, fields: readonly string[]): Doc | undefined {
  const guard: Doc = {}
  for (const field of fields) {
    const value = Object.hasOwn(raw, field) ? raw[field] : undefined
    if (field.startsWith('$') || field === '__proto__' || (value !== undefined && !isComparable(value)))
      return undefined
    if (value === undefined) guard[field] = { $exists: false }
    else guard[field] = value === null ? { $type: 'null' } : equalTo(value)
  }
  return guard
}

/** A statement's limit, less some room for the filter and the hidden field. */
const STATEMENT_BYTES = 16 * 1024 * 1024 - 4096

/** The bytes that a write leaves for its guard. */
function roomBeside(store: Store, write: FilteredWrite): number {
  const sent = write.kind === 'replace' ? write.document : { update: Object(write).update }
  if (sizeBound(sent) <= STATEMENT_BYTES - GUARD_BYTES) return GUARD_BYTES
  return Math.min(GUARD_BYTES, STATEMENT_BYTES - store.bson.calculateObjectSize(sent))
}

/** Matches while the whole document is as in the image, so that raw writes are noticed too. */
export function guardOf(store: Store, image: Image, write?: FilteredWrite): Doc {
  const pin = pinOf(store, image, write?.options)
  const room = write ? roomBeside(store, write) : GUARD_BYTES
  if (isComparable(image.raw, room)) return { ...pin, $expr: { $eq: ['$$ROOT', { $literal: image.raw }] } }
  return { ...pin, ...revisionGuard(store, image), $expr: sameInParts(image.raw, room) }
}
