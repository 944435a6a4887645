import type { MongoClient } from 'mongodb'
import { isServerError } from '../capture/server-errors.js'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import type { Side } from '../record/side-collection.js'
import type { Engine } from '../target/engine.js'

const NOT_IN_TRANSACTION = 263
const answers = new WeakMap<MongoClient, Promise<boolean>>()

function serverHasTransactions(client: MongoClient): Promise<boolean> {
  let answer = answers.get(client)
  if (!answer) {
    answer = client
      .db('admin')
      .command({ hello: 1 })
      .then((hello) => Boolean(hello.setName) || hello.msg === 'isdbgrid')
    answers.set(client, answer)
    answer.catch(() => answers.delete(client))
    // A closed client can be connected again, to a server that has changed.
    client.once('topologyClosed', () => answers.delete(client))
  }
  return answer
}

function required(engine: Engine, obstacle: string, cause?: unknown): GoosetrailError {
  const message = `${engine.name} is configured with transactions: 'required', but ${obstacle}. Nothing was written.`
  return new GoosetrailError('TRANSACTION_REQUIRED', message, { cause })
}

/** Under `'required'`, refuses side collections that no transaction can reach. */
export function checkSides(engine: Engine): void {
  if (engine.setting('transactions') !== 'required') return
  const foreign = engine.sides.find((side) => !side.sharesTransactions)
  if (foreign) throw required(engine, `its rows in ${foreign.name} go through another client`)
}

/** Whether core is to open a transaction. If so, side collections exist by the time this resolves. */
export async function opensTransactions(engine: Engine): Promise<boolean> {
  const wish = engine.setting('transactions')
  if (wish === 'never' || (wish === 'auto' && engine.refusesTransactions)) return false
  if (!(await serverHasTransactions(engine.host.client()))) {
    if (wish === 'required') throw required(engine, 'the server is standalone. Use a replica set, even of one node')
    return false
  }
  for (const side of engine.sides as Side[]) if (side.preparing && side.sharesTransactions) await side.preparing
  return true
}

/** Whether the error says that this collection takes no transactions, and settings allow going without. */
export function goesWithout(engine: Engine, error: unknown): boolean {
  const cause = isServerError(error) ? error : (error as Error | undefined)?.cause
  if (!isServerError(cause) || cause.code !== NOT_IN_TRANSACTION || !/capped|time-?series/i.test(cause.message))
    return false
  if (engine.setting('transactions') === 'required') {
    throw required(engine, 'capped and time-series collections take none', cause)
  }
  engine.refusesTransactions = true
  return true
}
