import type { AnyBulkWriteOperation, BulkWriteResult } from 'mongodb'
import { captureInserts } from '../capture/capture-inserts.js'
import { captureOne, type FilteredWrite } from '../capture/capture-one.js'
import { isRefusal, isWriteError } from '../capture/server-errors.js'
import { NO_MATCH, type Outcome, type Unit } from '../capture/unit.js'
import { batchesOf } from '../jobs/job.js'
import type { Engine } from '../target/engine.js'
import { runInParts } from '../transactions/run-in-parts.js'
import type { Doc } from '../values/doc.js'
import { sizeBound } from '../values/measure.js'
import type { BulkTally, Item } from './bulk-tally.js'
import { methodFor } from './methods.js'
import type { Insert } from './operation.js'
import { statementOf } from './pass-through.js'
import { capture } from './run-write.js'

/** The options that `bulkWrite` takes for each write, and not for the call. */
export const ITEM_OPTIONS = ['upsert', 'arrayFilters', 'collation', 'hint', 'sort']

/** Single writes per transaction. Each holds its images in memory until the transaction ends. */
const WRITES_PER_UNIT = 50

export interface Bulk {
  readonly engine: Engine
  readonly tally: BulkTally
  /** The call's options for the driver. */
  readonly options: Doc
  /** Whether the first refusal ends the call. */
  readonly stops: boolean
}

type Ending = { readonly item: Item; readonly outcome: Outcome } | { readonly item: Item; readonly error: unknown }

export function sendToDriver(engine: Engine, items: readonly Item[], options: Doc): Promise<BulkWriteResult> {
  const operations = items.map(({ write }) => {
    const own = Object.entries(write.options).filter(([name]) => write.kind !== 'insert' && ITEM_OPTIONS.includes(name))
    return { [methodFor(write)]: { ...statementOf(write), ...Object.fromEntries(own) } }
  })
  return engine.raw.bulkWrite(operations as unknown as AnyBulkWriteOperation[], options)
}

async function unwatched({ engine, tally, options }: Bulk, items: readonly Item[]): Promise<void> {
  const result = await sendToDriver(engine, items, options).catch((error) => {
    if (isWriteError(error)) return error.result as BulkWriteResult
    throw error
  })
  tally.merge(items, result)
}

async function toMany(bulk: Bulk, items: readonly Item[]): Promise<void> {
  for (const item of items) {
    if (bulk.stops && bulk.tally.failed) return
    try {
      bulk.tally.add(item, await capture(bulk.engine, item.write))
    } catch (error) {
      if (!isRefusal(error)) throw error
      bulk.tally.refuse(item, error)
    }
  }
}

async function insertAll({ stops }: Bulk, unit: Unit, items: readonly Item[], endings: Ending[]): Promise<void> {
  let refusal: unknown
  const errors = new Map<number, unknown>()
  await captureInserts(
    unit,
    items.map(({ write }) => write as Insert),
    stops,
  ).catch((error) => {
    if (!isWriteError(error)) throw error
    refusal = error
    for (const each of error.writeErrors) errors.set(each.index, each)
  })
  for (const [index, item] of items.entries()) {
    endings.push(errors.has(index) ? { item, error: errors.get(index) } : { item, outcome: NO_MATCH })
    if (stops && errors.has(index)) break
  }
  if (refusal && unit.atomic) throw refusal
}

async function writeEach({ stops }: Bulk, unit: Unit, items: readonly Item[], endings: Ending[]): Promise<void> {
  for (const item of items) {
    try {
      endings.push({ item, outcome: await captureOne(unit, item.write as FilteredWrite) })
    } catch (error) {
      if (!isRefusal(error)) throw error
      endings.push({ item, error })
      if (unit.atomic) throw error
      if (stops) return
    }
  }
}

async function inUnits(bulk: Bulk, batches: AsyncIterable<Item[]>, run: typeof writeEach): Promise<void> {
  const { engine, tally, stops } = bulk
  const count = (endings: readonly Ending[]) => {
    for (const ending of endings)
      'error' in ending ? tally.refuse(ending.item, ending.error) : tally.add(ending.item, ending.outcome)
  }
  let late = false
  for await (const batch of batches) {
    let endings: Ending[] = []
    try {
      await runInParts(engine, (batch[0] as Item).write, batch, {
        late,
        work(unit, part) {
          endings = []
          return run(bulk, unit, part, endings)
        },
        done: () => count(endings),
        refused: stops ? undefined : () => count(endings),
      })
    } catch (error) {
      if (!isRefusal(error)) throw error
      count(endings)
    }
    if (stops && tally.failed) return
    late = true
  }
}

const inserts = (bulk: Bulk, items: readonly Item[]) =>
  inUnits(bulk, batchesOf(items, { sizeOf: ({ write }) => sizeBound((write as Insert).document) }), insertAll)

const singles = (bulk: Bulk, items: readonly Item[]) =>
  inUnits(bulk, batchesOf(items, { batchSize: WRITES_PER_UNIT }), writeEach)

function runnerFor({ write, captured }: Item) {
  if (!captured) return unwatched
  if (write.kind === 'insert') return inserts
  return write.many ? toMany : singles
}

export const isRecounted = ({ asked, write }: Item): boolean => (asked === 'delete') !== (write.kind === 'delete')

/** Runs neighbouring items of one sort together. */
export async function runSegments(bulk: Bulk, items: readonly Item[]): Promise<void> {
  const sortOf = (item: Item) => (isRecounted(item) ? item.asked : '')
  for (let start = 0, end = 1; start < items.length; end++) {
    const first = items[start] as Item
    const next = items[end]
    if (next && runnerFor(next) === runnerFor(first) && sortOf(next) === sortOf(first)) continue
    await runnerFor(first)(bulk, items.slice(start, end))
    if (bulk.stops && bulk.tally.failed) return
    start = end
  }
}
