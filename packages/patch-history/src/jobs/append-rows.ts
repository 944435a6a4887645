import { mapLimited } from '@goosetrail/core/internal'
import { currentScope, type Image } from '@goosetrail/core/kit'
import type { HistoryStore } from '../history-store.js'
import type { Session } from '../replay/timeline.js'
import { makeRow } from '../rows/make-row.js'
import type { Draft, Row } from '../rows/row.js'

export interface JobRow {
  readonly draft: Omit<Draft, 'context'>
  /** The document, after `touch` has taken the row's revision. */
  readonly image: Image | null
}

/**
 * Stores rows that no write caused. A document is marked only once its row stands, so an interruption at any
 * point costs a revision number at most, and no transaction need hold up the application's writes.
 */
export async function appendRows(store: HistoryStore, jobRows: readonly JobRow[], session: Session): Promise<void> {
  const { side, target, tracked } = store
  const { context } = currentScope()
  const drafted = await Promise.all(jobRows.map(({ draft }) => makeRow(store, { ...draft, context })))
  await side.insert(drafted as Row[], { session })
  await mapLimited(jobRows, session, async ({ image }) => {
    // If a write gets in first, it finds no mark and keeps a baseline of its own.
    if (!image || image.marks.includes(tracked.mark)) return
    await target.touch(image, { session, mark: tracked.mark, revision: image.revision })
  })
}
