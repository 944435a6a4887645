import type { HistoryStore } from '../history-store.js'
import { type Draft, ROW_FORMAT, type Row } from './row.js'

/**
 * Picks one revision out of each `every` in turn. Writes that change nothing take a revision and leave no row,
 * so if each 32nd revision were picked, a regular pattern of such writes could hit them all.
 */
export function isSnapshotDue(revision: number, every: number): boolean {
  if (every === 0) return false
  // The writes of other programs take fractions, whose digits count up as whole revisions do.
  if (!Number.isInteger(revision))
    return isSnapshotDue(
      Number(
        revision
          .toFixed(9)
          .split('.')[1]
          ?.replace(/(000)+$/, ''),
      ),
      every,
    )
  let hash = Math.floor(revision / every) + 1
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  const scatter = (hash ^ (hash >>> 16)) >>> 0
  // A short history has no use for a snapshot.
  return revision % every === (revision < every ? every - 1 : scatter % every)
}

/** The row for a draft, in stored form. Undefined if there is nothing to record. */
export async function makeRow({ format, target, source }: HistoryStore, draft: Draft): Promise<Row | undefined> {
  const body = await format.body(draft)
  if (!body) return undefined
  const { kind, epoch, revision, date, context, intent, before, after } = draft
  const hasOwn = format.snapshotOf(body as Row) !== undefined
  const due = kind === 'update' && !hasOwn && isSnapshotDue(revision, format.snapshotEvery())
  const states = due ? { ...draft.states, after } : draft.states
  const row = {
    _id: new target.bson.ObjectId(),
    date,
    revision,
    context,
    ...body,
    __trail: {
      v: ROW_FORMAT,
      kind,
      epoch,
      revision,
      checksums: format.checksumsOf(kind === 'baseline' ? after : before, after),
      intent,
      snapshot: (kind === 'update' && (hasOwn || states?.after !== undefined)) || undefined,
      source,
      ...body.__trail,
      ...draft.trail,
    },
    __states: states,
  }
  return (target.hasSecrets ? format.visit(row, (value, path) => target.seal(value, path)) : row) as Row
}
