/**
 * The circumstances under which an application makes its calls: the conformance suite's second axis.
 *
 * - `client`: options for the client. `plainClient` is the oracle's, where the plugins differ on purpose.
 * - `ignores`: the keys of results that are left out of the comparison.
 * - `global`: the plugins are applied to Mongoose, and not to each schema.
 * - `transaction`: the calls are made in one, as `inTransaction` describes.
 */
export const settings = {
  'readConcern majority': { client: { readConcern: { level: 'majority' } } },
  'w: majority with a wtimeout': { client: { writeConcern: { w: 'majority', wtimeoutMS: 30_000 } } },
  // A recorded write needs a reply, so it is acknowledged.
  'w: 0': { client: { writeConcern: { w: 0 } }, plainClient: {} },
  'the strict Stable API': { client: { serverApi: { version: '1', strict: true, deprecationErrors: true } } },
  timeoutMS: { client: { timeoutMS: 30_000 } },
  // The driver then gives some counts as Int32s, and adds up those of a bulk call wrongly. Ours stay numbers.
  'promoteValues: false': { client: { promoteValues: false }, ignores: /Count$|^(n|ok|code|index|nModified)$/ },
  'promoteLongs: false': { client: { promoteLongs: false } },
  promoteBuffers: { client: { promoteBuffers: true } },
  useBigInt64: { client: { useBigInt64: true } },
  bsonRegExp: { client: { bsonRegExp: true } },
  ignoreUndefined: { client: { ignoreUndefined: true } },
  secondaryPreferred: { client: { readPreference: 'secondaryPreferred' } },
  'no retries': { client: { retryWrites: false, retryReads: false } },
  'a pool of one connection': { client: { maxPoolSize: 1 } },
  'global plugins': { global: true },
  ...Object.fromEntries(
    ['sequential', 'parallel'].flatMap((calls) =>
      ['commits', 'aborts', 'is retried'].map((end) => [
        `${calls} calls in a transaction that ${end}`,
        { transaction: { calls, end } },
      ]),
    ),
  ),
}

/**
 * Makes the `calls` in a transaction, and resolves to their results. If one fails, it throws the first one's error.
 * `transact(work)` is the application's way to run a transaction, and each call gets the session.
 */
export async function inTransaction({ calls: order, end }, transact, { MongoError }, [opening, ...calls]) {
  let tries = 0
  return transact(async (session) => {
    // A call that swallows the server's error leaves a transaction that can never commit.
    if (++tries > 3) throw new Error('The transaction keeps failing.')
    // The driver itself cannot open a transaction with parallel commands.
    const results = [await opening(session)]
    if (order === 'parallel') {
      const pending = calls.map(async (call) => call(session))
      await Promise.allSettled(pending)
      for (const result of pending) results.push(await result)
    } else {
      for (const call of calls) results.push(await call(session))
    }
    if (end === 'aborts') throw Object.assign(new Error('The application aborts.'), { results })
    if (end === 'commits' || tries > 1) return results
    const conflict = new MongoError('The application met a conflict.')
    conflict.addErrorLabel('TransientTransactionError')
    throw conflict
  })
}
