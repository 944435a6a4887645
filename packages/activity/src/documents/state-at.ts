import { GoosetrailError } from '@goosetrail/core'
import { equal, momentOf } from '@goosetrail/core/kit'
import type { FeedItem } from '../feed/find.js'
import { read } from '../rows.js'
import type { DocumentState } from './compare.js'
import type { RecordedDocument } from './document-of.js'
import { feedOfDocument, liveState, pointOf, stateBeside, timelineOf, timeOfPoint } from './timeline.js'

/** The present, a moment, a revision of the id's newest life, or one side of the entry with this `point`. */
export type Point = 'now' | Date | number | { readonly after: string } | { readonly before: string }

const notFound = ({ collection }: RecordedDocument, what: string) =>
  new GoosetrailError('VERSION_NOT_FOUND', `The history of this ${collection.target.name} ${what}.`)

function unknown({ collection }: RecordedDocument, item: FeedItem): GoosetrailError {
  const subject = `The state of this ${collection.target.name} at that point cannot be known`
  return item.rows.some(({ source }) => source.reader.statesOf)
    ? new GoosetrailError('HISTORY_BROKEN', `${subject}: a write near it was not recorded, or a row was altered.`)
    : new GoosetrailError(
        'NOT_RECORDED',
        `${subject}: only a log has seen the change, and a log keeps no whole states.`,
      )
}

function beside(document: RecordedDocument, item: FeedItem, side: 'before' | 'after'): DocumentState {
  const { id, live } = document
  const state = stateBeside(item, side)
  if (state) return { ...state, document: state.document && { _id: id, ...state.document } }
  if (side === 'before' && item.entry.kind === 'create') return { document: null, omitted: [] }
  const isRemoval = item.rows.some(({ source, row }) => source.reader.isCopy?.(row))
  if (side === 'after' && isRemoval && !live) return liveState(null)
  throw unknown(document, item)
}

async function atEntry(document: RecordedDocument, point: string, side: 'before' | 'after'): Promise<DocumentState> {
  const at = timeOfPoint(point)
  for await (const item of at ? feedOfDocument(document, { from: at, to: at }, 10) : [])
    if (pointOf(item) === point) return beside(document, item, side)
  throw notFound(document, 'has no such entry')
}

async function atMoment(document: RecordedDocument, moment: Date): Promise<DocumentState> {
  let newer: FeedItem | undefined
  for await (const item of timelineOf(document)) {
    if (item.entry.at <= moment) {
      // A write without a row has no date, so it may lie on either side of the moment.
      const isBounded = !item.breakAfter && (!newer || stateBeside(newer, 'before'))
      if (!isBounded && item.entry.at < moment) throw unknown(document, item)
      return beside(document, item, 'after')
    }
    newer = item
  }
  if (newer?.entry.kind === 'create') return { document: null, omitted: [] }
  throw notFound(document, 'does not reach back to that moment')
}

async function atRevision(document: RecordedDocument, revision: number): Promise<DocumentState> {
  let epoch: unknown = document.live?.epoch
  let newer: FeedItem | undefined
  for await (const item of timelineOf(document)) {
    const own = item.entry.revision
    const life = read(item.rows[0], 'epoch')
    epoch ??= life
    if (own === undefined || (life && !equal(life, epoch))) break
    if (own === revision) return beside(document, item, 'after')
    if (own < revision) {
      // The revisions between two entries are writes that changed nothing, unless the history breaks there.
      if (!Number.isInteger(revision)) break
      if (!newer && revision > (document.live?.revision ?? 0)) break
      if (item.breakAfter || (newer && !stateBeside(newer, 'before'))) throw unknown(document, item)
      return beside(document, item, 'after')
    }
    newer = item
  }
  if (newer && Math.ceil(newer.entry.revision ?? 0) === revision + 1 && newer.entry.kind !== 'create')
    return beside(document, newer, 'before')
  throw notFound(document, `has no revision ${revision}`)
}

/** A document's state at a point. Throws `VERSION_NOT_FOUND`, `HISTORY_BROKEN` or `NOT_RECORDED` unless it is certain. */
export async function stateAt(document: RecordedDocument, point: Point): Promise<DocumentState> {
  if (point === 'now') return liveState(document.live)
  if (typeof point === 'object' && 'after' in point) return atEntry(document, point.after, 'after')
  if (typeof point === 'object' && 'before' in point) return atEntry(document, point.before, 'before')
  if (document.behind) throw document.behind
  return typeof point === 'number' ? atRevision(document, point) : atMoment(document, point)
}

/** The document as it is stored, or else as its last delete found it. Undefined if neither is known. */
export async function lastStateOf(document: RecordedDocument): Promise<DocumentState | undefined> {
  if (document.live) return liveState(document.live)
  if (document.behind) throw document.behind
  for await (const item of timelineOf(document))
    return item.states?.after === null && !item.breakAfter ? beside(document, item, 'before') : undefined
  return undefined
}

/** Reads a point from text: `now`, a revision, an ISO date, an entry's `point`, or that with `^` for the state before it. */
export function parsePoint(text: string): Point {
  if (text === 'now') return text
  if (/^\d{1,15}(\.\d{3,9})?$/.test(text)) return Number(text)
  if (timeOfPoint(text)) return { after: text }
  if (text.endsWith('^') && timeOfPoint(text.slice(0, -1))) return { before: text.slice(0, -1) }
  if (/^\d{4}-\d\d-\d\d/.test(text)) return momentOf('A point', text)
  throw new GoosetrailError('INVALID_ARGUMENT', "A point is `now`, a revision, an ISO date, or an entry's `point`.")
}
