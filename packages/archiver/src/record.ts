import type { Change } from '@goosetrail/core'
import { addToGroup, DUPLICATE_KEY, idKey } from '@goosetrail/core/internal'
import { type Doc, fingerprint, type Recording } from '@goosetrail/core/kit'
import { byOf, contextOf, namedAuthor } from './author.js'
import { throughCallback } from './callbacks.js'
import { baseMark, hasNoPast, isAdopted, markedBase } from './numbering/marks.js'
import { baseOf, livesUpTo, Pasts, readPasts, versionAt } from './numbering/past.js'
import { ROW_FORMAT, type Row, rowOf } from './row.js'
import type { Store } from './store.js'

/** An update reads only to learn its base. A delete also has to know whether its id is free for the row. */
const mustRead = ({ marks, after }: Change) => (after ? markedBase(marks) === undefined : !hasNoPast(marks))

function rowFor(store: Store, change: Change, document: Doc, _id: unknown, version: number): Row {
  const { epoch, revision, intent, marks, at } = change
  const context = contextOf(store, change)
  const by = byOf(store.target, context.actor ?? namedAuthor(store, change))
  const kind = change.after ? 'update' : 'delete'
  const adopted = isAdopted(marks) || undefined
  return rowOf(document, _id, version, { at, by }, { v: ROW_FORMAT, kind, epoch, revision, adopted, context, intent })
}

/** The changes whose rows are missing, after an insert that was stored in part. */
async function unstoredOf({ side }: Store, changes: readonly Change[], rows: readonly Doc[]): Promise<Change[]> {
  const keyOf = ({ _id, __archive }: Doc) => idKey(_id) + fingerprint(Object(__archive).epoch)
  const stored = new Set<string>()
  const filter = { _id: { $in: rows.map(({ _id }) => _id) } }
  for await (const row of side.find(filter, { projection: { '__archive.epoch': 1 } })) stored.add(keyOf(row))
  return changes.filter((_, index) => !stored.has(keyOf(rows[index] as Doc)))
}

async function archive(store: Store, changes: readonly Change[], recording: Recording, again = false): Promise<void> {
  const { target, side, options, unstored } = store
  const { session } = recording
  const unknown = again ? changes : changes.filter(mustRead)
  const pasts =
    unknown.length === 0
      ? new Pasts()
      : await readPasts(
          store.side,
          unknown.map(({ id }) => id),
          session,
        )
  const waiting = (id: unknown) => (session && !side.sharesTransactions ? unstored.endedIn(session, id) : [])

  const rows: Doc[] = []
  const unmarked = new Map<number, Change[]>()
  const failures: unknown[] = []
  for (const change of changes) {
    const { id, epoch, after, write } = change
    let base = markedBase(change.marks)
    if (base === undefined) {
      base = baseOf(
        write.deferred ? livesUpTo(pasts.of(id).lives, epoch) : [...pasts.of(id).lives, ...waiting(id)],
        change,
      )
      if (after) addToGroup(unmarked, base, change)
    }
    const version = versionAt(base, change.revision)
    // Another program may put the document back with its marks, and core's delete of that would take the id unasked.
    const takesId = !after && !write.deferred && !pasts.of(id).taken && waiting(id).length === 0
    if (!after) {
      store.deletedIds.add(id)
      pasts.of(id).taken = true
      for (const lives of [pasts.of(id).lives, waiting(id)]) lives.push({ epoch, base, highest: version })
    }

    const _id = takesId ? id : new target.bson.ObjectId()
    const before = store.excluded.omit(change.exact.before as Doc)
    rows.push(
      (after ? options.onUpdate : options.onDelete)
        ? await throughCallback(store, change, rowFor(store, change, before, _id, version), failures)
        : rowFor(store, change, target.seal(before, []) as Doc, _id, version),
    )
  }

  // Also after a callback has thrown: outside a transaction the write stands, and its row is the only copy.
  try {
    await recording.insert(side, rows)
  } catch (error) {
    if (session || again || Number(Object(error).code) !== DUPLICATE_KEY) throw error
    // Another process has just archived another life of the id.
    await archive(store, await unstoredOf(store, changes, rows), recording, true)
  }
  for (const [base, marked] of unmarked) await recording.mark(marked, baseMark(base))
  if (failures.length > 0) throw failures[0]
}

export function record(store: Store, all: readonly Change[], recording: Recording): Promise<void> | undefined {
  const changes = all.filter((change) => change.before)
  if (changes.length === 0) return undefined
  const ordered = recording.session ? [] : changes.filter((change) => !change.after || mustRead(change))
  if (ordered.length === 0) return archive(store, changes, recording)
  return store.unstored.inTurn(
    ordered.map(({ id }) => id),
    () => archive(store, changes, recording),
  )
}
