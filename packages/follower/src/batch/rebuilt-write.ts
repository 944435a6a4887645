import { createHash } from 'node:crypto'
import type { StreamEvent, StreamStamp } from '@goosetrail/core/internal'
import type { Doc, Write } from '@goosetrail/core/kit'
import type { Subject } from '../subjects.js'

type Author = Pick<StreamStamp, 'kind' | 'at' | 'context' | 'intent' | 'skip'>

/** It follows from the event, so that a transaction which spans batches, or leaders, stays one context. */
function contextIdOf({ transaction, position }: StreamEvent): string {
  const hex = createHash('sha256')
    .update(transaction ?? position)
    .digest('hex')
  return hex.slice(0, 32).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}

/** What is known of another program's write. A replace counts as an update, as it does not vouch for the fields it kept. */
export function outsider(event: StreamEvent): Author {
  const kind = event.type === 'insert' || event.type === 'delete' ? event.type : 'update'
  return { kind, at: event.at, context: { id: contextIdOf(event) }, intent: 'external' }
}

const METHODS = { insert: 'insertOne', update: 'updateOne', replace: 'replaceOne', delete: 'deleteOne' }

/** The write that recorders see behind a change. The stream has neither the call's options nor its operators. */
export function rebuiltWrite(
  { models }: Subject,
  event: StreamEvent,
  author: Author,
  document: Doc | undefined,
): Write {
  const { kind, at, context, intent, skip = [] } = author
  const source = { model: models[0].model, options: {} }
  const call = { method: METHODS[kind], options: {}, source, at, context, intent, skip, deferred: true }
  if (kind === 'insert') return { kind, document: document as Doc, ...call }
  const one = { filter: { _id: event.id }, many: false, ...call }
  if (kind === 'delete') return { kind, ...one }
  return kind === 'replace' ? { kind, document: document as Doc, ...one } : { kind, update: {}, ...one }
}
