import type { BulkWriteResult, ClientSession } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import type { Driver } from '../2-contract/target.js'
import type { Readable } from './reads.js'
import { isServerError } from './server-errors.js'

/** What the server says when it has stored a write, but could not confirm it as the write concern asks. */
export interface WriteConcernFailure extends Doc {
  readonly code: number
  readonly errmsg: string
}

/** The write concern that a call asks for, if any. Capture needs a reply, so `w: 0` is raised to 1, a client's too. */
export function writeConcernOf({ client }: Pick<Readable, 'client'>, options: Readonly<Doc>): Doc | undefined {
  const inherited = client?.writeConcern
  const given = options.writeConcern as Doc | undefined
  if (!given) return inherited?.w === 0 ? { w: 1 } : undefined
  const concern = { ...inherited, ...given }
  return concern.w === 0 ? { ...concern, w: 1 } : concern
}

/** The options that get a reply to one of core's own writes, also from a client with `w: 0`. */
export function acknowledged(source: Pick<Readable, 'client'>, session?: ClientSession | null): Doc | undefined {
  const writeConcern = session?.inTransaction() ? undefined : writeConcernOf(source, {})
  return writeConcern && { writeConcern }
}

/** The write concern's failure that an error reports. The command itself has run, so its write stands. */
export function writeConcernFailureIn(error: unknown): WriteConcernFailure | undefined {
  if (!isServerError(error)) return undefined
  if (error.name === 'MongoWriteConcernError') return error.result.writeConcernError
  if (error.name !== 'MongoBulkWriteError') return undefined
  return (error.result as BulkWriteResult).getRawResponse().writeConcernErrors[0]?.toJSON() as WriteConcernFailure
}

/**
 * What a write would have returned, or thrown, had its write concern been met.
 * The result has the counts of each method, and the `value` of a `findAndModify`.
 */
export function despiteWriteConcern(error: unknown): Doc {
  const { name, result } = error as { name: string; result: Doc }
  if (name === 'MongoWriteConcernError') {
    if (result.writeErrors) throw error
    return { matchedCount: result.n, deletedCount: result.n, value: result.value }
  }
  const writeErrors = (result as unknown as BulkWriteResult).getWriteErrors()
  const [first] = writeErrors
  if (first) throw Object.assign(error as Error, { writeErrors, code: first.code })
  return result
}

/** The error that the driver throws for a single write whose write concern failed. */
export function writeConcernError(driver: Driver, failure: WriteConcernFailure): Error {
  const reply = { ...failure, ok: 1 as const, writeConcernError: failure }
  return new (driver.MongoWriteConcernError ?? driver.MongoServerError)(reply)
}
