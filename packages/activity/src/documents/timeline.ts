import { createHash } from 'node:crypto'
import { idKey } from '@goosetrail/core/internal'
import { equal, type Image } from '@goosetrail/core/kit'
import type { ActivityChange } from '../feed/field-changes.js'
import { type FeedItem, feedOf, inOrderOfRevisions } from '../feed/find.js'
import { type ActivityQuery, checkedQuery } from '../feed/query.js'
import { read } from '../rows.js'
import { compareStates, type DocumentState } from './compare.js'
import type { RecordedDocument } from './document-of.js'

export interface TimelineItem extends FeedItem {
  /** Names this entry among its document's. */
  readonly point: string
  /** Set if writes without a row came between this entry and the next, or the present. It lists their net effect. */
  readonly breakAfter: readonly ActivityChange[] | undefined
  /** Set if a recorder should know the state after this entry, but its rows do not lead there for certain. */
  readonly isBroken: boolean
}

/** The name of an entry: its time, and a digest of its first row's `_id`. No filter of the feed changes it. */
export function pointOf({ entry, rows }: Pick<FeedItem, 'entry' | 'rows'>): string {
  const digest = createHash('sha256').update(idKey(rows[0].row._id)).digest('hex')
  return `${entry.at.getTime().toString(36)}.${digest.slice(0, 12)}`
}

/** The time in an entry's name, or undefined for any other text. */
export function timeOfPoint(point: string): Date | undefined {
  const [, time] = /^(-?[0-9a-z]{1,10})\.[0-9a-f]{12}$/.exec(point) ?? []
  return time === undefined ? undefined : new Date(Number.parseInt(time, 36))
}

export const feedOfDocument = ({ collection, id }: RecordedDocument, query: ActivityQuery, atOnce: number) =>
  feedOf([collection], checkedQuery(collection.target.bson, { ...query, id }), atOnce)

/** How many entries are held back, so that overlapping writes can still be put in the order of their revisions. */
const OVERLAP = 16

async function* inOrder(document: RecordedDocument): AsyncGenerator<FeedItem> {
  let held: FeedItem[] = []
  for await (const item of feedOfDocument(document, {}, 4 * OVERLAP)) {
    if (held.push(item) < 2 * OVERLAP) continue
    held = inOrderOfRevisions(held)
    yield* held.splice(0, OVERLAP)
  }
  yield* inOrderOfRevisions(held)
}

export const liveState = (live: Image | null): DocumentState => ({ document: live?.exact ?? null, omitted: [] })

/** The state on one side of an entry, if it is certain. */
export function stateBeside({ states }: FeedItem, side: 'before' | 'after'): DocumentState | undefined {
  if (!states || (side === 'after' && states.uncertain)) return undefined
  return { document: states[side], omitted: states.omitted }
}

function breakBetween({ collection }: RecordedDocument, older?: DocumentState, newer?: DocumentState) {
  if (!older || !newer) return undefined
  const changes = compareStates(collection, older, newer)
  return changes.length > 0 || !older.document !== !newer.document ? changes : undefined
}

async function breakBeforePresent(document: RecordedDocument, newest: FeedItem) {
  const { collection, id, live, behind } = document
  const isLater =
    equal(live?.epoch, read(newest.rows[0], 'epoch')) && Number(newest.entry.revision) > Number(live?.revision)
  const after = stateBeside(newest, 'after')
  if (behind || isLater || !breakBetween(document, after, liveState(live))) return undefined
  // The entry may be a create or a delete that came after the document was looked up.
  return breakBetween(document, after, liveState(await collection.target.image(id)))
}

/** All entries of a document, newest first, with the breaks between them. */
export async function* timelineOf(document: RecordedDocument): AsyncGenerator<TimelineItem> {
  let newer: FeedItem | undefined
  for await (const item of inOrder(document)) {
    const after = stateBeside(item, 'after')
    const breakAfter = newer
      ? breakBetween(document, after, stateBeside(newer, 'before'))
      : await breakBeforePresent(document, item)
    const isBroken = !after && item.rows.some(({ source }) => source.reader.statesOf)
    yield { ...item, point: pointOf(item), breakAfter, isBroken }
    newer = item
  }
}
