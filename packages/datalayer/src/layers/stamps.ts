import { asDocument, isWithin } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { ObjectId, WithId } from 'mongodb'
import { asObjectId } from '../ids.js'
import { documentFrom, invalidArgument } from './arguments.js'

/** Whoever is writing. Only the id is ever stored. */
export type User = { readonly id?: unknown; readonly _id?: unknown } | object

/** The audit stamps. Times are seconds since 1970. */
export interface Stamps {
  createdAt: number
  updatedAt: number
  createdBy?: ObjectId
  updatedBy?: ObjectId
}

/** A document as a layer returns it. */
export type Stored<T> = WithId<T> & Stamps

export const secondsOf = (milliseconds: number): number => Math.floor(milliseconds / 1000)

// An ObjectId has an `id` of its own, which is its bytes.
export const idOfUser = (user: User | null | undefined): unknown =>
  asObjectId(user) ?? (user as Doc)?.id ?? (user as Doc)?._id

export function updateStamps(user: User | null | undefined): Doc {
  const updatedAt = secondsOf(Date.now())
  const updatedBy = user && asObjectId(idOfUser(user))
  return updatedBy ? { updatedAt, updatedBy } : { updatedAt }
}

export function insertStamps(user: User | null | undefined): Doc {
  const { updatedAt, updatedBy } = updateStamps(user)
  return { createdAt: updatedAt, updatedAt, ...(updatedBy ? { createdBy: updatedBy, updatedBy } : {}) }
}

function writesTo(operators: Doc, field: string): boolean {
  for (const operator in operators) {
    const paths = operators[operator] as Doc
    for (const path in paths) {
      if (path.startsWith(field) && isWithin(path, field)) return true
      if (operator === '$rename' && paths[path] === field) return true
    }
  }
  return false
}

function stampedPipeline(pipeline: Doc[], stamps: Doc, anonymous: boolean): Doc[] {
  const isFree = (field: string) =>
    !pipeline.map(asDocument).some((stage) => writesTo({ $set: asDocument(stage?.$set ?? stage?.$addFields) }, field))
  const all = Object.entries(anonymous ? { ...stamps, updatedBy: '$$REMOVE' } : stamps)
  const free = all.filter(([field]) => isFree(field))
  return free.length > 0 ? [...pipeline, { $set: Object.fromEntries(free) }] : pipeline
}

/** A copy of an update with the stamps that it does not write itself. `inserting` is the filter of an upsert. */
export function stampedUpdate(owner: string, update: unknown, user: User | null, inserting?: Doc): Doc | Doc[] {
  const stamps = updateStamps(user)
  // A user whose id does not fit the field must not pass for the one before.
  const anonymous = Boolean(user) && !stamps.updatedBy
  if (Array.isArray(update)) return stampedPipeline(update, stamps, anonymous)
  const stamped = { ...documentFrom(owner, 'the update', update) }
  for (const key in stamped) {
    if (key[0] !== '$') throw invalidArgument(owner, `an update takes operators. Put \`${key}\` under $set.`)
    if (stamped[key] !== undefined) stamped[key] = documentFrom(owner, key, stamped[key])
  }

  const add = (operator: string, field: string, value: unknown) => {
    if (value !== undefined && !writesTo(stamped, field))
      stamped[operator] = { ...(stamped[operator] as Doc), [field]: value }
  }
  add('$set', 'updatedAt', stamps.updatedAt)
  add(anonymous ? '$unset' : '$set', 'updatedBy', anonymous ? '' : stamps.updatedBy)
  if (inserting) {
    // An upsert copies what its filter equals, and must match that filter the next time.
    const isPinned = (value: unknown) => value !== undefined && '$eq' in (asDocument(value) ?? { $eq: value })
    if (!isPinned(inserting.createdAt)) add('$setOnInsert', 'createdAt', stamps.updatedAt)
    if (!isPinned(inserting.createdBy)) add('$setOnInsert', 'createdBy', stamps.updatedBy)
  }
  return stamped
}
