import type { Change, Context } from '@goosetrail/core/engine'
import { type Doc, equal, isDoc, setOwn, valueAt } from '@goosetrail/core/kit'
import { type Document, ObjectId } from 'mongodb'
import { asObjectId } from '../ids.js'
import { secondsOf } from '../layers/stamps.js'
import { DEFAULT_LAYOUT, type Layout, type Operation } from './options.js'
import type { TrackedFields } from './tracked-fields.js'

export const FORMAT = 1

/** Fields whose changes alone are no change. */
export const UPDATE_STAMPS = ['updatedAt', 'updatedBy']

/** What happened to one top-level field. An absent value is null. */
export interface FieldChange {
  field: string
  from: unknown
  to: unknown
}

/** A place in a document's history. */
export interface Position {
  epoch: ObjectId
  revision: number
}

export interface EntryTrail extends Partial<Position> {
  /** The format. */
  v: number
  intent?: string
  /** The options that differed from their defaults. */
  options?: Partial<Layout>
  /** Here only if `meta` has taken the name `context`. */
  context?: Context
  /** Set on an entry too large for its page, both on the stub there and on the row that holds it. */
  apart?: true
  /** On an inline entry of mongo-datalayer that has moved to a row: the id that it was known by. */
  alias?: string
}

/** One write in a document's history. The keys of `meta` stand beside these. */
export interface HistoryEntry<T = Document> {
  /** A string for the paged and inline entries of mongo-datalayer, which were stored without one. */
  _id: ObjectId | string
  documentId: unknown
  collection: string
  operation: Operation
  changedBy: ObjectId | null
  /** Seconds since 1970. */
  changedAt: number
  /** Empty for a create or a delete. */
  changes: FieldChange[]
  /** The tracked fields after the write, or before it for a delete. */
  snapshot: Partial<T>
  context?: Context
  __trail?: EntryTrail
  [meta: string]: unknown
}

/** An entry as pages and inline arrays hold it, with the document that it is about. */
export interface NewEntry {
  readonly id: unknown
  readonly entry: Doc & { changedAt: number; operation: Operation; __trail: EntryTrail & Position }
}

export interface EntryRules {
  readonly fields: TrackedFields
  readonly operations: readonly Operation[]
  readonly options: Partial<Layout> | undefined
}

const OWN_FIELDS = new Set([
  ...['_id', 'documentId', 'collection', 'operation', 'changedBy', 'changedAt', 'changes', 'snapshot'],
  ...['createdAt', 'updatedAt', 'records', '__trail', '__overflow'],
])

export function changesBetween(before: Doc, after: Doc): FieldChange[] {
  const changes: FieldChange[] = []
  for (const field of Object.keys(before)) {
    const [from, to] = [before[field], valueAt(after, [field])]
    if (field !== '_id' && !equal(from, to)) changes.push({ field, from, to: to ?? null })
  }
  for (const field of Object.keys(after)) {
    if (field !== '_id' && !Object.hasOwn(before, field)) changes.push({ field, from: null, to: after[field] })
  }
  return changes
}

/** The entry for a change, or undefined if it is not one to record. */
export function entryFor({ fields, operations, options }: EntryRules, change: Change): NewEntry | undefined {
  const { kind, epoch, revision, intent } = change
  if (!operations.includes(kind)) return undefined
  const { before, after } = change.exact
  const snapshot = fields.of((after ?? before) as Doc)
  const changes = before && after ? changesBetween(fields.of(before), snapshot) : []
  if (kind === 'update' && changes.every(({ field }) => UPDATE_STAMPS.includes(field))) return undefined

  const { meta = {}, ...known } = change.context
  const context: Doc = known
  const __trail: EntryTrail & Position = { v: FORMAT, epoch, revision }
  if (intent) __trail.intent = intent
  if (options) __trail.options = options
  const entry: NewEntry['entry'] = {
    _id: new ObjectId(),
    operation: kind,
    changedBy: asObjectId(context.actor) ?? null,
    changedAt: secondsOf(change.at.getTime()),
    changes,
    snapshot,
    context,
    __trail,
  }
  for (const key of Object.keys(meta)) {
    if (key === 'context') __trail.context = known
    if (!OWN_FIELDS.has(key) && !key.startsWith('$')) setOwn(entry, key, meta[key])
    else context.meta = { ...(context.meta as Doc), [key]: meta[key] }
  }
  return { id: change.id, entry }
}

export const isEntry = (value: unknown): value is Doc =>
  isDoc(value) && 'operation' in value && 'changedAt' in value && 'changes' in value

/** Oldest first. Entries of mongo-datalayer have no position, and come before all that have one. */
export function comparePositions(a: Partial<Position> | undefined, b: Partial<Position> | undefined): number {
  if (!a?.epoch || !b?.epoch) return Number(Boolean(a?.epoch)) - Number(Boolean(b?.epoch))
  return Buffer.compare(a.epoch.id, b.epoch.id) || Number(a.revision) - Number(b.revision)
}

export const oldestFirst = (a: HistoryEntry, b: HistoryEntry): number =>
  comparePositions(a.__trail, b.__trail) || Number(a.changedAt) - Number(b.changedAt)

/** The options that an entry was made with. Undefined for one of mongo-datalayer. */
export const layoutIn = (entry: HistoryEntry | undefined): Layout | undefined =>
  entry?.__trail?.epoch && { ...DEFAULT_LAYOUT, ...entry.__trail.options }
