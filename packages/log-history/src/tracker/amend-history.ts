import type { Change } from '@goosetrail/core'
import { isWithin, pathsOf } from '@goosetrail/core/internal'
import { type Amending, type Doc, equal, valueAt } from '@goosetrail/core/kit'
import { type History, historyEntry, type Tracking } from './history-entry.js'

export interface InlineLog extends Tracking {
  readonly name: string
}

export function entriesOf(document: unknown, name: string): History[] {
  const entries = valueAt(document, name.split('.'))
  return Array.isArray(entries) ? entries : []
}

/** Whether a write replaces the history in passing, with none or with a stale copy, as opposed to editing it on purpose. */
function overwrites({ name, target }: InlineLog, { write, after }: Change): boolean {
  if (write.kind !== 'update') return true
  if (Array.isArray(write.update)) return valueAt(after, name.split('.')) === undefined
  const covers = (path: string) => isWithin(name, path)
  const { $set, $unset } = write.update
  if (!pathsOf({ $set, $unset }).some(covers)) return false
  // `doc.overwrite` unsets all that it is not given.
  if (!write.source.query && write.source.document && pathsOf({ $unset }).some(covers)) return true
  return pathsOf(write.update).some((path) => !target.untracked(path))
}

/** The entries that the document must keep: those that the write dropped in passing, and any that another has added. */
function keptEntries(inline: InlineLog, change: Change, current: Doc): History[] {
  const { name } = inline
  const [written, present] = [entriesOf(change.after, name), entriesOf(current, name)]
  if (!overwrites(inline, change)) return present
  return [
    ...entriesOf(change.before, name),
    ...present.filter((entry) => !written.some((other) => equal(entry, other))),
  ]
}

// Outside a transaction, a later write's entry can get in first.
const isLater = (entry: History | undefined, { epoch, revision }: Change) =>
  (entry?.__trail?.revision ?? 0) > revision && equal(entry?.__trail?.epoch, epoch)

/** The document's history with this change's entry in its place, or undefined if it stays as it is. */
export async function amendHistory(inline: InlineLog, change: Change, { current, session }: Amending) {
  const { name, options, logger, target } = inline
  if (change.kind !== 'update' || change.source.options.skipMiddleware) return undefined
  const entries = keptEntries(inline, change, current)
  const entry = await historyEntry(inline, change, session)
  if (!entry) {
    logger.debug(`${target.name}: no tracked field changed.`)
    return equal(entries, entriesOf(current, name)) ? undefined : { [name]: entries }
  }
  logger.info(`${target.name}: logging ${entry.changes.length} changes as '${entry.action}'.`)
  const later = entries.findIndex((other) => isLater(other, change))
  return { [name]: entries.toSpliced(later < 0 ? entries.length : later, 0, entry).slice(-(options.limit ?? 50)) }
}
