import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import { type CallersTransaction, transactionOf } from '../3-server/transactions/callers-transaction.js'
import { runningWritesOf } from '../3-server/transactions/shutdown.js'
import type { WriteConcernFailure } from '../3-server/write-concern.js'
import type { Call } from './call.js'
import type { Engine } from './engine.js'

/** One call of a write method, from its start to its result. It can take many commands and several transactions. */
export interface RunningCall {
  readonly engine: Engine
  /** The caller's transaction, as it was when the method was called. */
  readonly transaction: CallersTransaction | undefined
  /** Throws if that transaction has ended or the client has been closed, so that nothing more is sent. */
  assertOpen(): void
  /** Set once a write concern has failed. As on the server, the call goes on, and reports that at its end. */
  unconfirmed?: WriteConcernFailure | undefined
}

/** The driver would decrypt each image as core reads it, and know nothing of the rows that then hold its values. */
function refuseAutoEncryption({ name, client, plugins }: Engine): void {
  if (!client.options.autoEncryption || !plugins.all.some(({ stages }) => stages.record ?? stages.visit)) return
  const problem = `${name} is recorded, and its client has \`autoEncryption\`, so its rows would hold plaintext.`
  const advice = 'Nothing was written. Use a client without that option, and @goosetrail/field-encryption.'
  throw new GoosetrailError('UNSUPPORTED_CLIENT', `${problem} ${advice}`)
}

/** Runs a call once the engine is ready. A commit, an abort and the closing of the client all wait for it. */
export function runCall<T>(
  engine: Engine,
  { method, options }: Call,
  work: (call: RunningCall) => Promise<T>,
): Promise<T> {
  const transaction = transactionOf(options.session)
  const run = async () => {
    const pending = engine.pending(method, options.session)
    if (pending) await pending
    refuseAutoEncryption(engine)
    return runningWritesOf(engine.client).run((assertConnected) => {
      const assertOpen = () => {
        transaction?.assertOpen()
        assertConnected()
      }
      return work({ engine, transaction, assertOpen })
    })
  }
  return transaction ? transaction.call(run) : run()
}
