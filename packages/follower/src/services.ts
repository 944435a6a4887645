import type { BSON, ClientSession, Db } from 'mongodb'
import type { CopiedInserts } from './batch/copied-inserts.js'
import type { Repairs } from './repairs.js'
import type { Reporter } from './reporter.js'
import type { Setbacks } from './setbacks.js'

/** What a process needs in order to lead. It outlasts each of its terms as the leader. */
export interface Services {
  readonly db: Db
  readonly bson: typeof BSON
  /** The session of the leader's transactions, which its successor ends. */
  readonly session: ClientSession
  readonly reporter: Reporter
  readonly repairs: Repairs
  readonly copies: CopiedInserts
  readonly setbacks: Setbacks
}
