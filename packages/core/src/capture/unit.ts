import type { ClientSession } from 'mongodb'
import type { OperationOptions, Write } from '../operations/operation.js'
import type { Plugin } from '../plugins/stages.js'
import type { Engine } from '../target/engine.js'
import { childOf, type Doc } from '../values/doc.js'
import { equal, identical } from '../values/equal.js'
import { type Captured, CapturedChange, type Change } from './change.js'
import type { Image } from './image.js'

/** What a write did, from which each method's result is made. */
export interface Outcome {
  readonly matched: number
  readonly modified: number
  readonly before?: Image | null
  readonly after?: Image | null
  readonly upserted?: boolean
  /** The document for a `findOneAnd…` with a projection that only the server can apply. */
  readonly projected?: Doc | null
}

export const NO_MATCH: Outcome = { matched: 0, modified: 0 }

const SHARED_OPTIONS = [
  'collation',
  'let',
  'comment',
  'maxTimeMS',
  'timeoutMS',
  'signal',
  'ignoreUndefined',
  'serializeFunctions',
]
const OPTIONS_FOR = {
  /** Choosing documents. */
  read: [...SHARED_OPTIONS, 'hint', 'sort'],
  /** Writing documents that have been chosen. */
  write: [...SHARED_OPTIONS, 'arrayFilters', 'bypassDocumentValidation', 'checkKeys'],
  /** Choosing and writing at once. */
  both: [...SHARED_OPTIONS, 'hint', 'sort', 'arrayFilters', 'bypassDocumentValidation', 'checkKeys'],
  /** Core's own follow-up writes. */
  own: ['comment', 'maxTimeMS', 'bypassDocumentValidation'],
}

export interface UnitInput {
  readonly engine: Engine
  readonly session: ClientSession | undefined
  /** Whether `session` is in a transaction. */
  readonly atomic: boolean
  /** The write concern for each write, which a transaction has on its commit instead. */
  readonly writeConcern?: Doc | undefined
  /** Set when the unit starts later than its call did, so that a change is not dated before it happened. */
  readonly at: Date | undefined
}

const drop = () => undefined

function movesTracked({ untracked }: Engine, before: Doc, after: Doc): boolean {
  const moves = (key: string) => {
    const [old, now] = [childOf(before, key), childOf(after, key)]
    return !Object.is(old, now) && !equal(untracked.map(old, drop, [key]), untracked.map(now, drop, [key]))
  }
  return Object.keys(after).some(moves) || Object.keys(before).some((key) => !Object.hasOwn(after, key) && moves(key))
}

/** The writes that commit together, and the changes that they made. A retried transaction gets a new unit. */
export class Unit {
  readonly engine: Engine
  readonly session: ClientSession | undefined
  readonly atomic: boolean
  readonly writeConcern: Doc | undefined
  readonly changes: Change[] = []
  /** Work on the application's documents, held back until the unit has succeeded. */
  readonly reflections: (() => void)[] = []
  /** Whether the server has stored anything. */
  wrote = false
  #at: Date | undefined

  constructor({ engine, session, atomic, writeConcern, at }: UnitInput) {
    this.engine = engine
    this.session = session
    this.atomic = atomic
    this.writeConcern = writeConcern
    this.#at = at
  }

  /** The session to hand to plugins: only one that is in a transaction. */
  get transaction(): ClientSession | undefined {
    return this.atomic ? this.session : undefined
  }

  /** Dates what follows afresh, after a wait. */
  restamp(): void {
    this.#at = new Date()
  }

  timeOf(write: Write): Date {
    return this.#at ?? write.at
  }

  /** The caller's options that bear on one of core's commands. */
  options(purpose: keyof typeof OPTIONS_FOR, given: OperationOptions): Doc {
    const options: Doc = {}
    for (const name of OPTIONS_FOR[purpose]) if (given[name] !== undefined) options[name] = given[name]
    if (this.session) options.session = this.session
    if (this.writeConcern && purpose !== 'read') options.writeConcern = this.writeConcern
    return options
  }

  /** Keeps a change for the recorders, unless only untracked fields moved. */
  keep(captured: Captured): void {
    const { before, after } = captured
    if (before && after && !movesTracked(this.engine, before.exact, after.exact)) return
    this.changes.push(new CapturedChange(this.engine, captured))
  }
}

/** Whether a write left a document as it was: by itself, or once amendments had put back what it dropped. */
export const isUnmodified = (before: Image, stored: Image | null, amended: Image | null | undefined): boolean =>
  stored !== null &&
  (identical(before.exact, stored.exact) || (amended !== stored && identical(before.exact, amended?.exact)))

export const isPaused = (plugin: Plugin, write: Write): boolean => write.skip.includes(plugin.name)

export const covers = ({ only }: Plugin, document: Doc | null): boolean =>
  !only || (document !== null && equal(document[only.key], only.value))

/** Whether a plugin is to be told of a change. */
export function concerns(plugin: Plugin, change: Change): boolean {
  return !isPaused(plugin, change.write) && (covers(plugin, change.after) || covers(plugin, change.before))
}

/** The marks for a document that this write creates. */
export function marksFor(engine: Engine, write: Write): string[] {
  const document = 'document' in write ? write.document : null
  const recording = engine.plugins.filter((plugin) => !isPaused(plugin, write) && covers(plugin, document))
  return recording.flatMap(({ stages: { mark } }) => (typeof mark === 'function' ? mark(write) : mark) ?? [])
}
