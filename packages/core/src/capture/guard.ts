import type { Insert, OperationOptions, Write } from '../operations/operation.js'
import type { Engine } from '../target/engine.js'
import { bsonType, type Doc, setOwn, valueAt } from '../values/doc.js'
import { sizeBound } from '../values/measure.js'
import { GUARD_BYTES, isComparable, sameInParts } from './comparison.js'
import type { Image } from './image.js'

/** Adds a condition to a filter. The filter's own keys stay on top, where `$text` and upserts need them. */
export function narrow(filter: Doc, condition: Doc): Doc {
  const joined: Doc = {}
  let clashes: Doc | undefined
  for (const key of Object.keys(filter)) setOwn(joined, key, filter[key])
  for (const key of Object.keys(condition)) {
    if (Object.hasOwn(filter, key)) clashes ??= {}
    setOwn(Object.hasOwn(filter, key) ? (clashes as Doc) : joined, key, condition[key])
  }
  if (!clashes) return joined
  if (joined.$and !== undefined && !Array.isArray(joined.$and)) return { $and: [filter, condition] }
  return { ...joined, $and: [...(joined.$and ?? []), clashes] }
}

/** `$eq` keeps a value from being read as operators or a pattern. The driver and the server are faster without it. */
const equalTo = (value: unknown) =>
  typeof value !== 'object' || bsonType(value) === 'ObjectId' ? value : { $eq: value }

/** Matches the image's document and no other, also under a collation that takes two ids for the same. */
export function pinOf(engine: Engine, image: Image, options?: OperationOptions): Doc {
  const { id } = image
  const loosened = Boolean(options?.collation) && typeof id === 'string'
  const exactly = loosened && { $regex: `^${id.replace(/[\0-/:-@[-`{-\x7f]/g, escapeCharacter)}\\z` }
  const pin: Doc = { _id: exactly ? { $eq: id, ...exactly } : equalTo(id) }
  for (const path of engine.host.shardKey ?? []) pin[path] ??= { $eq: valueAt(image.raw, path.split('.')) ?? null }
  return pin
}

const escapeCharacter = (character: string) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`

/** Matches while no captured write has touched the document. */
export function revisionGuard(engine: Engine, { hidden }: Image): Doc {
  const field = engine.revisionField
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

type Guarded = Exclude<Write, Insert>

/** A statement's limit, less some room for the filter and the hidden field. */
const STATEMENT_BYTES = 16 * 1024 * 1024 - 4096

/** The bytes that a write leaves for its guard. */
function roomBeside(engine: Engine, write: Guarded): number {
  const sent = write.kind === 'replace' ? write.document : { update: Object(write).update }
  if (sizeBound(sent) <= STATEMENT_BYTES - GUARD_BYTES) return GUARD_BYTES
  return Math.min(GUARD_BYTES, STATEMENT_BYTES - engine.bson.calculateObjectSize(sent))
}

/** Matches while the whole document is as in the image, so that raw writes are noticed too. */
export function guardOf(engine: Engine, image: Image, write?: Guarded): Doc {
  const pin = pinOf(engine, image, write?.options)
  const room = write ? roomBeside(engine, write) : GUARD_BYTES
  if (isComparable(image.raw, room)) return { ...pin, $expr: { $eq: ['$$ROOT', { $literal: image.raw }] } }
  return { ...pin, ...revisionGuard(engine, image), $expr: sameInParts(image.raw, room) }
}
