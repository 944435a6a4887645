import type { ClientSession } from 'mongoose'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import type { AnyModel } from '../internals/internals.js'

/** The session that Mongoose would give a call with these options: their own, else that of `transactionAsyncLocalStorage`. */
export function sessionOf(
  model: AnyModel,
  options?: { readonly session?: ClientSession | null | undefined } | null,
): ClientSession | undefined {
  const { transactionAsyncLocalStorage: storage } = model.base as {
    transactionAsyncLocalStorage?: { getStore(): { session?: ClientSession } | undefined }
  }
  return (options && Object.hasOwn(options, 'session') ? options : storage?.getStore())?.session ?? undefined
}

/** For a job that commits batch by batch. An abort would not undo it, and it could wait for the transaction's locks. */
export function refuseInTransaction(model: AnyModel, job: string): void {
  if (!sessionOf(model)?.inTransaction()) return
  throw new GoosetrailError(
    'IN_TRANSACTION',
    `${model.modelName}: ${job} commits in batches, so it cannot run inside a transaction. Call it outside.`,
  )
}
