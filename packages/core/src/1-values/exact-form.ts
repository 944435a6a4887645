import { types } from 'node:util'
import type { BSON } from 'mongodb'
import { bsonType, type Doc, isDoc, mapChildren, setOwn } from './doc.js'
import { GoosetrailError } from './errors/goosetrail-error.js'
import { isInt32 } from './fingerprint.js'

// The exact form of a value is the plainest one that the driver stores back as the same BSON: a JavaScript number
// wherever that keeps the type, a Double for a small whole double, and a Long for every 64-bit integer.

export type Bson = typeof BSON

/** Options for a read whose result goes to `fromServer`. */
export const exactRead = {
  promoteValues: false,
  promoteLongs: false,
  promoteBuffers: false,
  useBigInt64: false,
  bsonRegExp: true,
  raw: false,
  fieldsAsRaw: {},
} as const

/** Options for a command whose reply is read as JavaScript numbers, whatever the client's own options say. */
export const plainReply = { promoteValues: true, promoteLongs: true, useBigInt64: false, raw: false } as const

const DEEPEST = 200

/** Ends a walk through a value that has no end. */
export function checkDepth(depth: number): void {
  if (depth <= DEEPEST) return
  throw new GoosetrailError('INVALID_VALUE', 'A value is circular, or nested deeper than MongoDB allows.')
}

function nativeRegExp({ pattern, options }: BSON.BSONRegExp): RegExp | undefined {
  if (!/^i?m?$/.test(options)) return undefined
  try {
    const native = new RegExp(pattern, options)
    return native.source === pattern ? native : undefined
  } catch {
    return undefined
  }
}

/** Brings a value that was read with `exactRead` to its exact form, in place. */
export function fromServer(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) value[index] = fromServer(value[index]) ?? null
    return value
  }
  if (isDoc(value)) {
    for (const key of Object.keys(value)) {
      const child = value[key]
      if (typeof child === 'object') setOwn(value, key, fromServer(child))
    }
    return value
  }
  switch ((value as { _bsontype?: string })._bsontype) {
    case 'Int32':
      return (value as BSON.Int32).value
    case 'Double':
      return isInt32((value as BSON.Double).value) ? value : (value as BSON.Double).value
    case 'BSONRegExp':
      return nativeRegExp(value as BSON.BSONRegExp) ?? value
    case 'DBRef': {
      const { collection, oid, db, fields } = value as BSON.DBRef
      return fromServer({ $ref: collection, $id: oid, ...(db === undefined ? {} : { $db: db }), ...fields })
    }
    default:
      return value
  }
}

export interface WriteOptions {
  readonly ignoreUndefined?: boolean | undefined
  readonly serializeFunctions?: boolean | undefined
}

/** A copy of what the driver would store for a value, in exact form. */
export function exactForm(input: unknown, bson: Bson, options: WriteOptions, depth = 0): unknown {
  if (typeof input === 'string') return input.toWellFormed()
  if (typeof input === 'number' || typeof input === 'boolean' || input === null) return input
  if (input === undefined) return options.ignoreUndefined ? undefined : null
  checkDepth(depth)
  const { toBSON } = input as { toBSON?: unknown }
  const value: unknown = typeof toBSON === 'function' ? toBSON.call(input) : input

  if (Array.isArray(value)) {
    const copy: unknown[] = []
    for (const element of value) {
      const child = exactForm(element ?? null, bson, options, depth + 1)
      if (child !== undefined) copy.push(child)
    }
    return copy
  }
  if (isDoc(value) && !('_bsontype' in value) && !('$ref' in value)) {
    const copy: Doc = {}
    for (const key of Object.keys(value)) {
      const child = exactForm(value[key], bson, options, depth + 1)
      if (child !== undefined) setOwn(copy, key, child)
    }
    return copy
  }
  if (value instanceof bson.ObjectId) return value
  if (types.isDate(value)) return new Date(value.getTime() || 0)
  const { ignoreUndefined = false, serializeFunctions = false } = options
  return fromServer(
    bson.deserialize(bson.serialize({ value }, { ignoreUndefined, serializeFunctions }), exactRead).value,
  )
}

function holdsDouble(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (Array.isArray(value)) return value.some(holdsDouble)
  if (!isDoc(value)) return (value as { _bsontype?: string })._bsontype === 'Double'
  for (const key in value) if (holdsDouble(value[key])) return true
  return false
}

function unwrapDoubles(value: unknown): unknown {
  return bsonType(value) === 'Double' ? Number(value) : mapChildren(value, unwrapDoubles)
}

/** An exact value with its whole doubles as plain numbers, so that `total === 0` holds. Shares what is unchanged. */
export const plainNumbers = (value: unknown): unknown => (holdsDouble(value) ? unwrapDoubles(value) : value)
