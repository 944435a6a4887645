import type { ClientSession } from 'mongodb'
import { childOf, type Doc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { fromServer } from '../1-values/exact-form.js'
import type { PathMatcher } from '../1-values/paths/match-paths.js'
import { type Captured, CapturedChange, type Change } from '../2-contract/change.js'
import type { Image } from '../2-contract/image.js'
import type { Insert, OperationOptions, Write } from '../2-contract/operation.js'
import type { PluginSet } from '../2-contract/plugin-set.js'
import type { Amendment } from '../2-contract/stages.js'
import { exactFromError } from '../3-server/exact-reply.js'
import { withPlainFields } from '../3-server/server-errors.js'
import type { Store } from '../3-server/store.js'
import type { CallersTransaction } from '../3-server/transactions/callers-transaction.js'
import { despiteWriteConcern, type WriteConcernFailure, writeConcernFailureIn } from '../3-server/write-concern.js'
import { commandOptions, type Purpose } from './command-options.js'

/** The amend stage, which capture calls between its commands: a later write must see an earlier one's amendments. */
export interface Amender {
  /** Returns a new document's image with its amendments, which then go into the insert itself. */
  beforeInsert(unit: UnitOfWork, write: Insert, image: Image): Promise<{ after: Image; amendment?: Amendment }>
  /** Stores the amendments of what has just been written, keeps the changes, and returns the final images. */
  afterWrite(unit: UnitOfWork, written: readonly Captured[]): Promise<(Image | null)[]>
}

export interface UnitOfWorkOptions {
  readonly store: Store
  readonly plugins: PluginSet
  readonly amend: Amender
  readonly session: ClientSession | undefined
  /** Whether `session` is in a transaction. */
  readonly atomic: boolean
  /** Set if that transaction is the caller's. */
  readonly callers?: CallersTransaction | undefined
  /** The write concern for each write, which a transaction has on its commit instead. */
  readonly writeConcern?: Doc | undefined
  /** Set when the unit starts later than its call did, so that a change is not dated before it happened. */
  readonly at: Date | undefined
  /** Set for a follower's unit, whose writes have long been stored. */
  readonly deferred?: boolean
}

/** Amended fields to put on the application's document, such as a stamp on the one that it has just saved. */
export interface DocumentSync {
  readonly document: unknown
  readonly amendment: Amendment
  readonly after: Image
}

const drop = () => undefined

/** Whether two plain documents differ in more than untracked paths. */
export function movesTracked(untracked: PathMatcher, before: Doc, after: Doc): boolean {
  const moves = (key: string) => {
    const [old, now] = [childOf(before, key), childOf(after, key)]
    return !Object.is(old, now) && !equal(untracked.map(old, drop, [key]), untracked.map(now, drop, [key]))
  }
  return Object.keys(after).some(moves) || Object.keys(before).some((key) => !Object.hasOwn(after, key) && moves(key))
}

/** The writes that commit together, and the changes that they made. A retried transaction gets a new one. */
export class UnitOfWork {
  readonly store: Store
  readonly plugins: PluginSet
  readonly amend: Amender
  readonly session: ClientSession | undefined
  readonly atomic: boolean
  readonly callers: CallersTransaction | undefined
  readonly writeConcern: Doc | undefined
  readonly deferred: boolean
  readonly changes: Change[] = []
  /** Held back until the unit has succeeded. */
  readonly documentSyncs: DocumentSync[] = []
  /** Whether the server has stored anything. */
  wrote = false
  /** Set once a write has been stored, but not confirmed as its write concern asks. */
  unconfirmed: WriteConcernFailure | undefined
  #at: Date | undefined

  constructor(options: UnitOfWorkOptions) {
    this.store = options.store
    this.plugins = options.plugins
    this.amend = options.amend
    this.session = options.session
    this.atomic = options.atomic
    this.callers = options.callers
    this.writeConcern = options.writeConcern
    this.deferred = options.deferred ?? false
    this.#at = options.at
  }

  /** The session to hand to plugins: only one that is in a transaction. */
  get transaction(): ClientSession | undefined {
    return this.atomic ? this.session : undefined
  }

  /** Dates what follows afresh, after a wait. */
  resetTime(): void {
    this.#at = new Date()
  }

  timeOf(write: Write): Date {
    return this.#at ?? write.at
  }

  /** The options for one of core's commands. */
  options(purpose: Purpose, given: OperationOptions): Doc {
    const options = commandOptions(purpose, given, this.session)
    if (this.writeConcern && purpose !== 'read') options.writeConcern = this.writeConcern
    return options
  }

  /** Awaits a write. One whose write concern fails has still been stored, so the unit goes on and records it. */
  stored<Result>(request: Promise<Result>): Promise<Result> {
    return this.atomic ? request : request.catch((error) => this.#despiteWriteConcern(error) as Result)
  }

  /** The same for a `findOneAnd…` that was sent with `exactRead`. Resolves to the image in its reply. */
  async imageFrom(request: Promise<Doc | null>): Promise<Image | null> {
    const { store } = this
    try {
      const raw = await request
      return raw && store.imageOf(fromServer(raw) as Doc)
    } catch (error) {
      const { value } = this.#despiteWriteConcern(withPlainFields(store.bson, error))
      return value ? store.imageOf(await exactFromError(store, value as Doc, { session: this.session })) : null
    }
  }

  #despiteWriteConcern(error: unknown): Doc {
    const failure = this.atomic ? undefined : writeConcernFailureIn(error)
    if (!failure) throw error
    this.unconfirmed ??= failure
    return despiteWriteConcern(error)
  }

  /** Keeps a change for the recorders, unless only untracked fields moved. */
  keep(captured: Captured): void {
    const { before, after } = captured
    if (before && after && !movesTracked(this.plugins.untracked, before.exact, after.exact)) return
    this.changes.push(new CapturedChange(this.plugins.rowForm, captured))
  }

  /** Has amended fields shown on the document that is being saved, if there is one. */
  syncDocument({ source: { document, query } }: Write, amendment: Amendment, after: Image): void {
    // A document's `updateOne` leaves its values as they were, so what follows from them stays too.
    if (document && !query) this.documentSyncs.push({ document, amendment, after })
  }
}
