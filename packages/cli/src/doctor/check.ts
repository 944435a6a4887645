/** One line of the doctor's report. */
export interface Check {
  readonly name: string
  /** A `'note'` is worth knowing, and no fault. */
  readonly status: 'ok' | 'note' | 'failed'
  readonly message: string
  readonly details?: readonly string[]
  readonly fix?: string
}

/** Passes with one message if there are no problems, and else fails with the other. */
export function verdict(name: string, problems: readonly string[], ok: string, failed: string, fix: string): Check {
  if (problems.length === 0) return { name, status: 'ok', message: ok }
  return { name, status: 'failed', message: failed, details: problems, fix }
}

export const NO_TRANSACTIONS = {
  name: 'transactions',
  message: 'This server has no transactions, so a crash can part a write from its records.',
  fix: 'Run it as a replica set, even of one node: start mongod with --replSet, and call rs.initiate() once.',
}
