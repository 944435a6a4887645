import { despiteWriteConcern, writeConcernFailureIn } from '@goosetrail/core/internal'
import type { Doc, Target, Write } from '@goosetrail/core/kit'
import { MongoWriteConcernError } from 'mongodb'

// Without a transaction, a command whose write concern fails has still run. So the call stores the rest of its entries,
// and reports the failure at its end. Core does so for its own commands, and this for those on pages and inline arrays.

/** By the `trail` option, which is a new object in each call. */
const failures = new WeakMap<object, ReturnType<typeof writeConcernFailureIn>>()

/** The result of a command that threw only for its write concern. Any other error is thrown on. */
export function resultDespite(error: unknown, { options }: Write): Doc {
  const failure = writeConcernFailureIn(error)
  if (!failure || !options.trail) throw error
  failures.set(options.trail, failure)
  return despiteWriteConcern(error)
}

/** The collection with write methods that end by throwing what `resultDespite` has held back. */
export const reportingWriteConcern = (collection: Target['collection']): Target['collection'] =>
  new Proxy(collection, {
    get:
      (_, method) =>
      async (...args: Doc[]) => {
        const result = await Reflect.get(collection, method).apply(collection, args)
        const failure = failures.get(args.at(-1)?.trail as object)
        if (failure) throw new MongoWriteConcernError({ ...failure, ok: 1, writeConcernError: failure })
        return result
      },
  })
