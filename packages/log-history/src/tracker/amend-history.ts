import type { Change } from '@goosetrail/core'
import { type Amending, type Doc, equal, valueAt } from '@goosetrail/core/kit'
import { type History, historyEntry, type Tracking } from './history-entry.js'

export interface Inline extends Tracking {
  readonly name: string
}

export function entriesOf(document: unknown, name: string): History[] {
  const entries = valueAt(document, name.split('.'))
  return Array.isArray(entries) ? entries : []
}

/** A replacement brings no history or a stale copy, and a pipeline can drop it in passing. Neither may lose entries. */
function survivors(name: string, { write, before, after }: Change, current: Doc): History[] {
  const [written, present] = [entriesOf(after, name), entriesOf(current, name)]
  const isPipeline = write.kind === 'update' && Array.isArray(write.update)
  if (write.kind !== 'replace' && !(isPipeline && valueAt(after, name.split('.')) === undefined)) return present
  return [...entriesOf(before, name), ...present.filter((entry) => !written.some((other) => equal(entry, other)))]
}

// Outside a transaction, a later write's entry can get in first.
const isLater = (entry: History | undefined, { epoch, revision }: Change) =>
  (entry?.__trail?.revision ?? 0) > revision && equal(entry?.__trail?.epoch, epoch)

/** The document's history with this change's entry in its place, or undefined if it stays as it is. */
export async function amendHistory(inline: Inline, change: Change, { current, session }: Amending) {
  const { name, options, logger, target } = inline
  if (change.kind !== 'update' || change.source.options.skipMiddleware) return undefined
  const entries = survivors(name, change, current)
  const entry = await historyEntry(inline, change, session)
  if (!entry) {
    logger.debug(`${target.name}: no tracked field changed.`)
    return equal(entries, entriesOf(current, name)) ? undefined : { [name]: entries }
  }
  logger.info(`${target.name}: logging ${entry.changes.length} changes as '${entry.action}'.`)
  const later = entries.findIndex((other) => isLater(other, change))
  return { [name]: entries.toSpliced(later < 0 ? entries.length : later, 0, entry).slice(-(options.limit ?? 50)) }
}
