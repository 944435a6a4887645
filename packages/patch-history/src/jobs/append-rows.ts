import { currentScope, type Image } from '@goosetrail/core/kit'
import type { Ledger } from '../ledger.js'
import type { Session } from '../replay/timeline.js'
import { makeRow } from '../rows/make-row.js'
import type { Draft } from '../rows/row.js'

/** Does `work` for each item: a few at a time, or one by one on a session, which takes no parallel commands. */
export async function forEach<T>(items: readonly T[], session: Session, work: (item: T) => Promise<unknown>) {
  const width = session ? 1 : 8
  for (let start = 0; start < items.length; start += width) {
    const results = await Promise.allSettled(items.slice(start, start + width).map(work))
    for (const result of results) if (result.status === 'rejected') throw result.reason
  }
}

export interface Appendix {
  readonly draft: Omit<Draft, 'context'>
  /** The document, after `touch` has taken the row's revision. */
  readonly image: Image | null
}

/**
 * Stores rows that no write caused. A document is marked only once its row stands, so an interruption at any
 * point costs a revision number at most, and no transaction need hold up the application's writes.
 */
export async function appendRows(ledger: Ledger, appendices: readonly Appendix[], session: Session): Promise<void> {
  const { side, target, tracked } = ledger
  const { context } = currentScope()
  const rows = await Promise.all(appendices.map(({ draft }) => makeRow(ledger, { ...draft, context })))
  await side.insert(
    rows.filter((row) => row !== undefined),
    { session },
  )
  await forEach(appendices, session, async ({ image }) => {
    // If a write gets in first, it finds no mark and keeps a baseline of its own.
    if (!image || image.marks.includes(tracked.mark)) return
    await target.touch(image, { session, mark: tracked.mark, revision: image.revision })
  })
}
