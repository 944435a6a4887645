import type { Actor, Change, Context } from '@goosetrail/core'
import { type FieldChange, HIDING_INTENTS, type RowSummary, type States } from '@goosetrail/core/internal'
import { type Doc, plainNumbers, without } from '@goosetrail/core/kit'
import { memberFor, type RecordedCollection, type Source } from '../recorded-collections.js'
import { type ChangeRows, idOf, read, type SourceRow } from '../rows.js'
import { ignoredPaths, type KnownStates, statesOf, withoutIgnored } from '../states.js'
import { type ActivityChange, changesBetween } from './field-changes.js'

/** One write to one document, however many recorders have seen it. */
export interface ActivityEntry {
  readonly model: string
  /** Tells apart models of one name that keep a collection per tenant. */
  readonly collection: string
  readonly id: unknown
  /** A soft delete is a `'delete'`, and its restore an `'update'`. `intent` tells them from the others. */
  readonly kind: Change['kind']
  readonly intent: string | undefined
  readonly at: Date
  /** Null if nobody was named. */
  readonly actor: Actor | null
  readonly reason: string | undefined
  readonly contextId: string | undefined
  readonly meta: Doc | undefined
  readonly revision: number | undefined
  /** Decrypted. Values have their BSON types, unless only a log has kept them, as text. */
  readonly changes: readonly ActivityChange[]
}

/** An entry with what it was made from. */
export interface DetailedEntry {
  readonly entry: ActivityEntry
  readonly rows: ChangeRows
  readonly states: KnownStates | undefined
}

export const actorIn = (each: SourceRow): unknown =>
  read(each, 'context')?.actor ?? each.source.reader.summarize(each.row).actor ?? undefined

function changesOf(
  { target }: RecordedCollection,
  rows: ChangeRows,
  summaries: readonly RowSummary[],
  states: KnownStates | undefined,
) {
  const changes: ActivityChange[] = []
  const consulted: Source[] = []
  if (states) {
    const ignored = ignoredPaths(target, states.omitted)
    const fieldsOf = (state: Doc | null) => withoutIgnored(ignored, without(state ?? {}, '_id'))
    changes.push(...changesBetween(fieldsOf(states.before), fieldsOf(states.after)))
    consulted.push(states.source)
  }
  // A patch that cannot be replayed lacks the old values, which a log beside it has.
  const lacksOld = (index: number) =>
    Number(summaries[index]?.changes.some(({ kind, from }) => kind !== 'add' && from === undefined))
  const order = [...rows.keys()].sort((a, b) => lacksOld(a) - lacksOld(b))
  for (const index of order) {
    const { source } = rows[index] as SourceRow
    const own = summaries[index]?.changes ?? []
    const isNew = ({ field }: FieldChange) => {
      const path = field.split('.')
      return !target.unrecorded(path) && !consulted.some(({ history }) => history.records(path))
    }
    changes.push(...own.filter(isNew))
    if (own.length > 0) consulted.push(source)
  }
  return changes
}

function kindOf(
  summaries: readonly RowSummary[],
  states: States | undefined,
  intent: string | undefined,
): Change['kind'] {
  if (intent !== undefined && HIDING_INTENTS.includes(intent)) return 'delete'
  const told = summaries.find(({ kind }) => kind)?.kind
  return told ?? (states?.before === null ? 'create' : states?.after === null ? 'delete' : 'update')
}

function entryOf(collection: RecordedCollection, rows: ChangeRows, states: KnownStates | undefined): ActivityEntry {
  const [first] = rows
  const summaries = rows.map(({ source, row }) => source.reader.summarize(row))
  const { intent } = summaries[0] as RowSummary
  const context = plainNumbers(read(first, 'context')) as Context | undefined
  const named = collection.members.find(({ model }) => summaries.some((summary) => summary.model === model.modelName))
  const member = states ? memberFor(collection, states.after ?? states.before) : (named ?? memberFor(collection, null))
  return {
    model: member.model.modelName,
    collection: collection.target.raw.collectionName,
    id: plainNumbers(idOf(first)),
    kind: kindOf(summaries, states, intent),
    intent,
    at: read(first, 'time'),
    actor: plainNumbers(rows.map(actorIn).find((actor) => actor !== undefined)) ?? null,
    reason: context?.reason,
    contextId: context?.id,
    meta: context?.meta,
    revision: read(first, 'revision'),
    changes: changesOf(collection, rows, summaries, states),
  }
}

export async function entriesOf(
  collection: RecordedCollection,
  changes: readonly ChangeRows[],
): Promise<DetailedEntry[]> {
  const all = await statesOf(changes)
  return changes.map((rows, index) => ({ entry: entryOf(collection, rows, all[index]), rows, states: all[index] }))
}
