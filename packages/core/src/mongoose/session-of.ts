import type { ClientSession } from 'mongoose'
import type { AnyModel } from './internals.js'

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
