import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { isServerError } from '../server-errors.js'
import type { Store } from '../store.js'
import { topologyOf } from '../topology.js'

const NOT_IN_TRANSACTION = 263

function required(store: Store, obstacle: string, cause?: unknown): GoosetrailError {
  const message = `${store.name} is configured with transactions: 'required', but ${obstacle}. Nothing was written.`
  return new GoosetrailError('TRANSACTION_REQUIRED', message, { cause })
}

/** Under `'required'`, refuses side collections that no transaction can reach. */
export function checkSides(store: Store): void {
  if (store.setting('transactions') !== 'required') return
  const foreign = store.sides.find((side) => !side.sharesTransactions)
  if (foreign) throw required(store, `its rows in ${foreign.name} go through another client`)
}

/** Whether core is to open a transaction. If so, side collections exist by the time this resolves. */
export async function opensTransactions(store: Store): Promise<boolean> {
  const wish = store.setting('transactions')
  if (wish === 'never' || (wish === 'auto' && store.refusesTransactions)) return false
  if ((await topologyOf(store.client)) === 'standalone') {
    if (wish === 'required') throw required(store, 'the server is standalone. Use a replica set, even of one node')
    return false
  }
  for (const side of store.sides)
    if (side.preparation.pending && side.sharesTransactions) await side.preparation.pending
  return true
}

/** What a caller's transaction waits for before it touches this collection, if indexes are being built. */
export function indexesBuilt(store: Store): Promise<unknown> | undefined {
  const near = [store, ...store.sides.filter((side) => side.sharesTransactions)]
  const waits = near.flatMap(({ preparation }) => preparation.briefly ?? [])
  return waits.length > 0 ? Promise.all(waits) : undefined
}

/** Whether the error says that this collection takes no transactions, and settings allow going without. */
export function goesWithout(store: Store, error: unknown): boolean {
  const cause = isServerError(error) ? error : (error as Error | undefined)?.cause
  if (!isServerError(cause) || cause.code !== NOT_IN_TRANSACTION || !/capped|time-?series/i.test(cause.message))
    return false
  if (store.setting('transactions') === 'required') {
    throw required(store, 'capped and time-series collections take none', cause)
  }
  store.refusesTransactions = true
  return true
}
