import type { MongoServerError } from 'mongodb'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import type { Engine } from '../target/engine.js'
import { bsonType, type Doc, isDoc } from '../values/doc.js'

export const DUPLICATE_KEY = 11000
export const IMMUTABLE_FIELD = 66
const VALIDATION_FAILED = 121
const PATH_NOT_VIABLE = 28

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
export function withPlainFields(engine: Engine, error: unknown): unknown {
  if (!isServerError(error) || !bsonType(error.code)) return error
  const plain = (value: unknown) => engine.bson.deserialize(engine.bson.serialize({ value })).value
  for (const [key, value] of Object.entries(error)) if (isDoc(value) || bsonType(value)) error[key] = plain(value)
  return error
}

/** Gives the refusal of a `findAndModify`, or of one statement in a batch, the shape that `updateOne` would throw. */
export function asStatementError(engine: Engine, error: unknown): unknown {
  if (!isWriteError(error) || error.index !== undefined || error.name !== 'MongoServerError') return error
  const { ok, codeName, $clusterTime, operationTime, errorResponse, errorLabelSet, ...fields } = error as unknown as Doc
  const errmsg = error.message.replace(/^Plan executor error during findAndModify :: caused by :: /, '')
  return new engine.host.driver.MongoServerError({ index: 0, code: error.code, errmsg, ...fields })
}

/** The server's errors about the hidden field would puzzle someone who has never heard of it. */
export function explainHiddenField(engine: Engine, error: unknown): unknown {
  if (!isServerError(error)) return error
  const field = engine.revisionField
  const explained = (problem: string) =>
    new GoosetrailError('HIDDEN_FIELD', `${engine.name}: ${problem}`, { cause: error })

  if (error.code === VALIDATION_FAILED) {
    const rules: Doc[] = (error.errInfo ?? error.writeErrors?.[0]?.errInfo)?.details?.schemaRulesNotSatisfied ?? []
    if (!rules.some((rule) => (rule.additionalProperties as string[] | undefined)?.includes?.(field))) return error
    return explained(
      `the collection's $jsonSchema does not allow \`${field}\`, where Goosetrail counts revisions. ` +
        `Add \`${field}: { bsonType: 'object' }\` to its properties.`,
    )
  }
  if (error.code !== PATH_NOT_VIABLE || !error.message.includes(`in element {${field}:`)) return error
  return foreignHiddenField(engine, error)
}

export function foreignHiddenField(engine: Engine, cause?: unknown): GoosetrailError {
  return new GoosetrailError(
    'HIDDEN_FIELD',
    `${engine.name} has its own data in \`${engine.revisionField}\`, where Goosetrail counts revisions. ` +
      'Choose another name with configure({ revisionField }).',
    { cause },
  )
}
