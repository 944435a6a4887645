import { equal } from '@goosetrail/core/kit'
import { type ActivityChange, isChangeTo } from '../feed/field-changes.js'
import { compareStates } from './compare.js'
import type { RecordedDocument } from './document-of.js'
import { lastStateOf } from './state-at.js'
import { type TimelineItem, timelineOf } from './timeline.js'

/** A field of a document, with the entry that last changed it. An array counts as one field. */
export interface BlamedField {
  readonly field: string
  readonly path: readonly (string | number)[]
  readonly value: unknown
  /** Undefined if no entry is known to have set the value: it is older than the history, or came in a break. */
  readonly item: TimelineItem | undefined
}

/** Who last changed each field of a document, or of a deleted one's last state. It reads at most `most` entries. */
export async function blameOf(document: RecordedDocument, most = Number.POSITIVE_INFINITY): Promise<BlamedField[]> {
  if (document.behind) throw document.behind
  const state = await lastStateOf(document)
  const fields = state ? compareStates(document.collection, { document: null, omitted: [] }, state) : []
  const open = new Set(fields)
  const blamed = new Map<ActivityChange, TimelineItem>()
  let [count, isCertain] = [0, true]
  for await (const item of timelineOf(document)) {
    if (open.size === 0 || ++count > most) break
    if (count === 1 && !document.live) continue
    isCertain &&= !item.isBroken
    for (const own of open) {
      const touching = (changes: readonly ActivityChange[] = []) =>
        changes.filter((each) => isChangeTo(own.field, each))
      const changes = touching(item.entry.changes)
      if (touching(item.breakAfter).length > 0) open.delete(own)
      else if (changes.length > 0) {
        open.delete(own)
        // Past a broken entry anything may have happened, so an entry must have set the very value.
        if (isCertain || changes.some(({ field, to }) => field === own.field && equal(to, own.to)))
          blamed.set(own, item)
      }
    }
    if (item.entry.kind === 'create') break
  }
  return fields.map((own) => ({ field: own.field, path: own.path ?? [], value: own.to, item: blamed.get(own) }))
}
