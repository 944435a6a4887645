import { randomUUID } from 'node:crypto'
import { type ContextInput, GoosetrailError, refuseInTransaction, withContext } from '@goosetrail/core'
import {
  batchesOf,
  checkOptions,
  currentScope,
  type Doc,
  is,
  type JobOptions,
  jobRules,
  plainNumbers,
  without,
} from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { awaitRows } from '../await-rows.js'
import { type ActivityChange, changesBetween } from '../feed/field-changes.js'
import { type RecordedCollection, recordedCollections } from '../recorded-collections.js'
import { withoutIgnored } from '../states.js'
import { type UndoConflict, undoConflict } from './conflict.js'
import { modelOf, type Plan } from './plan.js'
import { isApplied, planBatch, type Undoing } from './planner.js'
import type { Reversal } from './reversal.js'
import { reversalBatches } from './touched-documents.js'
import { type UniqueIndex, uniqueIndexesOf } from './unique-keys.js'
import { Tally, writeBatches } from './write-batches.js'

export interface UndoProgress {
  /** A large undo checks all documents for conflicts, and then writes them. */
  readonly phase: 'checking' | 'writing'
  /** The documents that this phase has been through. */
  readonly checked: number
  /** How many there are, once that is known. */
  readonly total: number | undefined
  readonly undone: number
}

export interface UndoOptions extends JobOptions<UndoProgress> {
  /** Writes nothing, and returns the plan. */
  readonly dryRun?: boolean | undefined
  /** `'abort'` (the default) writes nothing, `'skip'` leaves the documents with conflicts, `'overwrite'` writes over later changes. */
  readonly onConflict?: Undoing['onConflict'] | undefined
  /** Who undoes, and why. */
  readonly trail?: ContextInput | undefined
}

/** What an undo would make of one document. */
export interface PlannedDocument {
  readonly model: string
  readonly id: unknown
  /** The document now, and after the undo. Null where there is none. */
  readonly current: Doc | null
  readonly result: Doc | null
  readonly changes: readonly ActivityChange[]
  /** The paths that history does not hold, such as excluded fields. Their old values cannot return. */
  readonly unrecoverable: readonly string[]
}

export interface UndoResult {
  /** The documents that were written, or in a dry run would be. */
  readonly undone: number
  readonly conflicts: readonly UndoConflict[]
  /** The undo's own context, which can be undone in its turn. Undefined in a dry run. */
  readonly contextId: string | undefined
  /** In a dry run: the first 1,000 documents that would change, also those with a conflict. */
  readonly documents?: readonly PlannedDocument[]
}

/** Up to this many documents are one transaction. */
const MOST_IN_TRANSACTION = 1000

const rules = { ...jobRules, dryRun: is.boolean, onConflict: is.oneOf('abort', 'skip', 'overwrite'), trail: is.object }

function preview(plan: Plan): PlannedDocument {
  const { collection, id, omitted } = plan.reversal
  const [current, result] = plainNumbers([plan.current?.exact ?? null, plan.wanted]) as [Doc | null, Doc | null]
  const fieldsOf = (state: Doc | null) => withoutIgnored([collection.target.untracked], without(state ?? {}, '_id'))
  const changes = changesBetween(fieldsOf(current), fieldsOf(result))
  return { model: modelOf(plan).modelName, id: plainNumbers(id), current, result, changes, unrecoverable: omitted }
}

type Batches = Iterable<Reversal[]> | AsyncIterable<Reversal[]>

async function check(undoing: Undoing, batches: Batches, { dryRun, onProgress }: UndoOptions) {
  const tally = Object.assign(new Tally(), { documents: [] as PlannedDocument[] })
  for await (const batch of batches) {
    const plans = await planBatch(undoing, batch)
    tally.note(plans)
    tally.undone += plans.filter((plan) => isApplied(plan, undoing)).length
    const room = dryRun ? MOST_IN_TRANSACTION - tally.documents.length : 0
    tally.documents.push(
      ...plans
        .filter(({ wanted }) => wanted !== undefined)
        .slice(0, room)
        .map(preview),
    )
    await onProgress?.({ phase: 'checking', checked: tally.checked, total: undefined, undone: 0 })
  }
  return tally
}

/** Sees each batch before it is planned or written, and may throw to stop the undo. */
type Admit = (batch: readonly Reversal[]) => Promise<void>

async function prepare(connection: Connection, contextId: unknown, options: UndoOptions, admit?: Admit) {
  checkOptions('activity.undo', options, rules)
  if (typeof contextId !== 'string' || contextId === '') {
    throw new GoosetrailError(
      'INVALID_ARGUMENT',
      'activity.undo takes the `contextId` of an entry, which is a string. Nothing was written.',
    )
  }
  const collections = recordedCollections(connection).filter(({ sources }) => sources.length > 0)
  if (collections[0]) refuseInTransaction(collections[0].model, 'undo')
  const { context } = withContext({ ...options.trail, id: options.trail?.id ?? randomUUID() }, currentScope)
  if (context.id === contextId)
    throw new GoosetrailError('INVALID_ARGUMENT', 'An undo needs a context id other than the one that it undoes.')
  await awaitRows(collections)
  const indexes = new Map<RecordedCollection, UniqueIndex[]>()
  const undoing: Undoing = { contextId, context, onConflict: options.onConflict ?? 'abort', indexes }

  async function* batches(): AsyncGenerator<Reversal[]> {
    for await (const batch of reversalBatches(collections, undoing.contextId, options)) {
      const collection = batch[0]?.collection
      if (!collection) continue
      await admit?.(batch)
      if (!indexes.has(collection)) indexes.set(collection, await uniqueIndexesOf(collection))
      yield batch
    }
  }
  return { undoing, batches }
}

/** All batches if they are few enough for one transaction, and else undefined. */
async function fewBatches(batches: AsyncIterable<Reversal[]>): Promise<Reversal[][] | undefined> {
  const all: Reversal[][] = []
  let count = 0
  for await (const batch of batches) {
    count += batch.length
    if (count > MOST_IN_TRANSACTION) return undefined
    all.push(batch)
  }
  return all
}

export async function undo(
  connection: Connection,
  contextId: unknown,
  options: UndoOptions = {},
  admit?: Admit,
): Promise<UndoResult> {
  const { undoing, batches } = await prepare(connection, contextId, options ?? {}, admit)
  const { dryRun, signal, onProgress } = options ?? {}
  const few = await fewBatches(batches())
  if (few?.length === 0) {
    const message = `No recorded change has the context id ${JSON.stringify(undoing.contextId.slice(0, 64))}. Nothing was written.`
    throw new GoosetrailError('UNKNOWN_CONTEXT', message)
  }

  const found =
    dryRun || undoing.onConflict === 'abort' ? await check(undoing, few ?? batches(), options ?? {}) : undefined
  if (found && dryRun)
    return { undone: found.undone, conflicts: found.conflicts, contextId: undefined, documents: found.documents }
  if (found && found.conflicts.length > 0) throw undoConflict(found.conflicts, 0)

  const tally = new Tally()
  for await (const together of few ? [few] : batchesOf(batches(), { batchSize: 1 })) {
    signal?.throwIfAborted()
    await writeBatches(undoing, together, tally)
    await onProgress?.({ phase: 'writing', checked: tally.checked, total: found?.checked, undone: tally.undone })
  }
  return { undone: tally.undone, conflicts: tally.conflicts, contextId: undoing.context.id }
}
