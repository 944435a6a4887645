import type { MongoServerError } from 'mongodb'
import { bsonType, type Doc, isDoc } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { Bson } from '../1-values/exact-form.js'
import type { Driver } from '../2-contract/target.js'

export const DUPLICATE_KEY = 11000
export const IMMUTABLE_FIELD = 66

export function isServerError(error: unknown): error is MongoServerError {
  return error instanceof Error && /^Mongo(Server|BulkWrite|WriteConcern)Error$/.test(error.name)
}

export function hasLabel(error: unknown, label: string): boolean {
  return Boolean((error as Partial<MongoServerError> | null)?.hasErrorLabel?.(label))
}

export const isTransient = (error: unknown): boolean => hasLabel(error, 'TransientTransactionError')

const PRIMARY_GONE = new Set([91, 189, 10107, 11600, 11602, 13435, 13436])

/** Whether a command met a server that is no longer the primary. */
export const metFormerPrimary = (error: unknown): boolean =>
  isServerError(error) && PRIMARY_GONE.has(Number(error.code))

const RETRYABLE_READ = new Set([6, 7, 89, 134, 262, 9001, ...PRIMARY_GONE])

/** Whether the drivers' specification has a read tried again after this reply. */
export const isRetryableRead = (error: unknown): boolean =>
  isServerError(error) && RETRYABLE_READ.has(Number(error.code))

const CURSOR_GONE = new Set([43, 175, 237])

/** Whether a read that was under way has lost its cursor: to a time-out, a failover or the network. */
export const lostCursor = (error: unknown): boolean =>
  isRetryableRead(error) ||
  (isServerError(error) ? CURSOR_GONE.has(Number(error.code)) : /^Mongo(Network|PoolCleared)/.test(Object(error).name))

/** Errors of a whole command or connection, as opposed to the server's refusal of one statement. */
const COMMAND_ERRORS = new Set([6, 7, 13, 18, 24, 50, 64, 89, 112, 251, 262, 263, 9001, 11601, ...PRIMARY_GONE])

/** Whether the server refused one statement, which then changed nothing. */
export function isWriteError(error: unknown): error is MongoServerError {
  if (!isServerError(error) || isTransient(error) || error.name === 'MongoWriteConcernError') return false
  if (error.name === 'MongoBulkWriteError') return error.writeErrors.length > 0
  return !COMMAND_ERRORS.has(Number(error.code))
}

/** Whether one statement was refused: by the server, or by a plugin that works the update out in its place. */
export const isRefusal = (error: unknown): boolean =>
  isWriteError(error) || (error instanceof GoosetrailError && error.code === 'INVALID_UPDATE')

/** The driver reads an error with the options of its command, so after an exact read even `code` is an Int32. */
export function withPlainFields(bson: Bson, error: unknown): unknown {
  if (!isServerError(error) || !bsonType(error.code)) return error
  const plain = (value: unknown) => bson.deserialize(bson.serialize({ value })).value
  for (const [key, value] of Object.entries(error)) if (isDoc(value) || bsonType(value)) error[key] = plain(value)
  return error
}

/** Gives the refusal of a `findAndModify`, or of one statement in a batch, the shape that `updateOne` would throw. */
export function asStatementError(driver: Driver, error: unknown): unknown {
  if (!isWriteError(error) || error.index !== undefined || error.name !== 'MongoServerError') return error
  const { ok, codeName, $clusterTime, operationTime, errorResponse, errorLabelSet, ...fields } = error as unknown as Doc
  const errmsg = error.message.replace(/^Plan executor error during findAndModify :: caused by :: /, '')
  return new driver.MongoServerError({ index: 0, code: error.code, errmsg, ...fields })
}
