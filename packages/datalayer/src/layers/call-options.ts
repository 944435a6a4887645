import type { ContextInput } from '@goosetrail/core/engine'
import { checkOptions, type Doc, is, isDoc, type OptionRule } from '@goosetrail/core/kit'
import type { ClientSession, Document, FindOptions } from 'mongodb'
import type { Projection } from './projection.js'

export interface InSession {
  session?: ClientSession | undefined
}

export type ReadOptions = InSession &
  Pick<FindOptions, 'collation' | 'comment' | 'hint' | 'maxTimeMS' | 'readConcern' | 'readPreference'>

export interface QueryOptions extends ReadOptions, Pick<FindOptions, 'sort' | 'skip' | 'allowDiskUse'> {
  projection?: Projection | undefined
}

/** What a write adds to its history entries. A plain `DataLayer` accepts these, and has no use for them. */
export interface Annotation {
  /** Fields for each entry, laid over the global ones and the layer's. */
  meta?: Document | undefined
  /** Who makes this write, and why. It is laid over the surrounding `withContext`. */
  trail?: ContextInput | undefined
}

export type WriteOptions<DriverOptions> = Omit<DriverOptions, 'projection' | 'includeResultMetadata' | 'trail'> &
  Annotation

export type ModifyOptions<DriverOptions> = WriteOptions<DriverOptions> & { projection?: Projection | undefined }

type Rules = Readonly<Record<string, OptionRule>>

/** Options whose values the driver or the server judges. */
const passed = (names: string): Rules => Object.fromEntries(names.split(/\s+/).map((name) => [name, is.anything]))

export const wholeNumber: OptionRule = {
  expects: 'a whole number, 0 or more',
  accepts: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
}

const projection: OptionRule = {
  expects: "a string such as 'name email', or an object",
  accepts: (value) => value === null || typeof value === 'string' || isDoc(value),
}

const command = {
  session: is.session,
  ...passed(`collation comment hint let maxTimeMS timeoutMS signal readConcern readPreference ignoreUndefined
    serializeFunctions checkKeys promoteValues promoteLongs promoteBuffers useBigInt64 bsonRegExp enableUtf8Validation`),
}
const query = { ...command, projection, skip: wholeNumber, ...passed('sort allowDiskUse') }
const write = {
  ...command,
  meta: is.either(is.object, { expects: 'null', accepts: (value) => value === null }),
  trail: is.object,
  ...passed('writeConcern bypassDocumentValidation'),
}
const update = { ...write, upsert: is.boolean, ...passed('arrayFilters sort') }

export const pagingRules = { limit: is.count, skip: wholeNumber, pagination: is.boolean }

export const rulesFor = {
  read: command,
  findOne: query,
  find: { ...query, ...pagingRules },
  cursor: { ...query, limit: wholeNumber, ...passed('batchSize noCursorTimeout') },
  aggregate: {
    ...command,
    ...passed(
      'allowDiskUse batchSize bypassDocumentValidation cursor explain maxAwaitTimeMS out timeoutMode writeConcern',
    ),
  },
  write,
  bulk: { ...write, ordered: is.boolean, forceServerObjectId: is.boolean },
  remove: { ...write, projection, includeResultMetadata: is.boolean, ...passed('sort') },
  update,
  modify: { ...update, projection, returnDocument: is.oneOf('before', 'after'), includeResultMetadata: is.boolean },
} satisfies Record<string, Rules>

/** The checked options of a call as one object. `meta` may stand among them, or in an argument after them. */
export function joinOptions(owner: string, rules: Rules, ...parts: unknown[]): Doc {
  const joined: Doc = {}
  for (const part of parts) {
    if (part === undefined || part === null) continue
    checkOptions(owner, part, rules)
    for (const [name, value] of Object.entries(part)) {
      if (value === undefined || value === null) continue
      joined[name] = name === 'meta' ? { ...(joined.meta as Doc), ...value } : value
    }
  }
  return joined
}
