import { type Context, matchPaths } from '@goosetrail/core'
import {
  actorKey,
  type Forgotten,
  type ForgottenActor,
  followerCollection,
  latestRead,
} from '@goosetrail/core/internal'
import { childOf, type Doc, isDoc, mapChildren } from '@goosetrail/core/kit'
import type { Db } from 'mongodb'

/** What must not reach the row of one write. */
export interface Erasure {
  /** Set if the whole document has been forgotten, so that the write gets no row. */
  readonly isWhole: boolean
  inDocument(document: Doc): Doc
  inContext(context: Context): Context
}

function pseudonymizer({ keys, pseudonym, contexts, paths }: ForgottenActor): Erasure {
  const [isTheirs, matcher] = [new Set(contexts), matchPaths(paths)]
  const names = (value: unknown) =>
    [value, childOf(value, '_id'), childOf(value, 'id')].some(
      (each) => each !== undefined && keys.includes(actorKey(each)),
    )
  const replaced = (value: unknown): unknown => {
    if (names(value)) return typeof value === 'string' ? String(pseudonym) : pseudonym
    return isDoc(value) || Array.isArray(value) ? mapChildren(value, (child) => replaced(child)) : value
  }
  return {
    isWhole: false,
    inDocument: (document) => matcher.map(document, replaced),
    inContext(context) {
      const { id, actor } = context
      // A nested context has another actor, and inherits the person's `meta`.
      if (names(actor)) isTheirs.add(id)
      return isTheirs.has(id) ? { id, ...(actor !== undefined && { actor: replaced(actor) }) } : context
    },
  }
}

function erasureOf({ fields, actor }: Forgotten): Erasure {
  if (actor) return pseudonymizer(actor)
  const matcher = matchPaths(fields ?? [])
  return {
    isWhole: !fields,
    inDocument: (document) => matcher.map(document, () => undefined),
    inContext: (context) => context,
  }
}

/** What `forget` has erased while the writes that held it were still waiting for their rows. */
export class Erasures {
  readonly #db: Db
  #notes: readonly Forgotten[]
  /** By the key of a document, or for actors by the name of a collection. */
  readonly #byKey = new Map<string, { readonly until: string; readonly erasure: Erasure }[]>()

  private constructor(db: Db, notes: readonly Forgotten[]) {
    this.#db = db
    this.#notes = notes
    for (const note of notes) {
      const entry = { until: note.until, erasure: erasureOf(note) }
      for (const key of note.documents ?? [note.collection])
        this.#byKey.set(key, [...(this.#byKey.get(key) ?? []), entry])
    }
  }

  /** Call it after reading the position, whose version rises with each new note. */
  static async read(db: Db): Promise<Erasures> {
    return new Erasures(db, await followerCollection<Forgotten>(db, 'forgotten').find({}, latestRead(null)).toArray())
  }

  of(collection: string, key: string, position: string): Erasure[] {
    if (this.#byKey.size === 0) return []
    const entries = [collection, key].flatMap((each) => this.#byKey.get(each) ?? [])
    return entries.filter(({ until }) => position < until).map(({ erasure }) => erasure)
  }

  /** Removes the notes that the stored position has passed. */
  async sweep(collections: readonly { readonly name: string; readonly position: string }[]): Promise<void> {
    const isPassed = (note: Forgotten) =>
      collections.some(({ name, position }) => name === note.collection && position >= note.until)
    const passed = this.#notes.filter(isPassed).map(({ _id }) => _id)
    if (passed.length === 0) return
    await followerCollection(this.#db, 'forgotten').deleteMany({ _id: { $in: passed } })
    this.#notes = this.#notes.filter((note) => !isPassed(note))
    if (this.#notes.length === 0) this.#byKey.clear()
  }
}
