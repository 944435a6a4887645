import type { AnyBulkWriteOperation, BulkWriteResult } from 'mongodb'
import { batchesOf } from '../../1-values/batches.js'
import type { Doc } from '../../1-values/doc.js'
import { plainReply } from '../../1-values/exact-form.js'
import { sizeBound } from '../../1-values/measure.js'
import { methodFor } from '../../2-contract/methods.js'
import type { FilteredWrite, Insert } from '../../2-contract/operation.js'
import { isRefusal, isWriteError } from '../../3-server/server-errors.js'
import type { Store } from '../../3-server/store.js'
import { writeConcernFailureIn } from '../../3-server/write-concern.js'
import { captureByIds, ITEM_OPTIONS, matchByIds } from '../../4-capture/capture-by-ids.js'
import { captureInserts } from '../../4-capture/capture-inserts.js'
import { captureOne } from '../../4-capture/capture-one.js'
import { NO_MATCH, type Outcome } from '../../4-capture/outcome.js'
import type { UnitOfWork } from '../../4-capture/unit-of-work.js'
import { statementOf } from '../pass-through.js'
import { runInParts } from '../run-in-parts.js'
import { runWatched } from '../run-write.js'
import type { RunningCall } from '../running-call.js'
import type { BulkTally, Item } from './bulk-tally.js'

/** Single writes per transaction. Each holds its images in memory until the transaction ends. */
const WRITES_PER_UNIT = 50

export interface Bulk {
  readonly call: RunningCall
  readonly tally: BulkTally
  /** The call's options for the driver. */
  readonly options: Doc
  /** Whether the first refusal ends the call. */
  readonly stops: boolean
}

type Ending = { readonly item: Item; readonly outcome: Outcome } | { readonly item: Item; readonly error: unknown }

export function sendToDriver(
  { raw }: Pick<Store, 'raw'>,
  items: readonly Item[],
  options: Doc,
): Promise<BulkWriteResult> {
  const operations = items.map((item) => {
    const write = item.stamped ?? item.write
    const own = Object.entries(write.options).filter(([name]) => write.kind !== 'insert' && ITEM_OPTIONS.includes(name))
    return { [methodFor(write)]: { ...statementOf(write), ...Object.fromEntries(own) } }
  })
  return raw.bulkWrite(operations as unknown as AnyBulkWriteOperation[], options)
}

async function unwatched({ call, tally, options }: Bulk, items: readonly Item[]): Promise<void> {
  call.assertOpen()
  const result = await sendToDriver(call.engine, items, { ...options, ...plainReply }).catch((error) => {
    const unconfirmed = writeConcernFailureIn(error)
    call.unconfirmed ??= unconfirmed
    if (unconfirmed || isWriteError(error)) return error.result as BulkWriteResult
    throw error
  })
  tally.merge(items, result)
}

async function toMany(bulk: Bulk, items: readonly Item[]): Promise<void> {
  for (const item of items) {
    if (bulk.stops && bulk.tally.failed) return
    try {
      bulk.tally.add(item, await runWatched(bulk.call, item.write))
    } catch (error) {
      if (!isRefusal(error)) throw error
      bulk.tally.refuse(item, error)
    }
  }
}

async function insertAll({ stops }: Bulk, unit: UnitOfWork, items: readonly Item[], endings: Ending[]): Promise<void> {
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

async function writeEach({ stops }: Bulk, unit: UnitOfWork, items: readonly Item[], endings: Ending[]): Promise<void> {
  const writes = items.map(({ write }) => write)
  const matched = await matchByIds(unit, writes)
  if (matched) {
    const next = () => items[endings.length] as Item
    return captureByIds(unit, matched, (outcome) => endings.push({ item: next(), outcome })).catch((error) => {
      if (isRefusal(error)) endings.push({ item: next(), error })
      throw error
    })
  }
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
  const { call, tally, stops } = bulk
  const count = (endings: readonly Ending[]) => {
    for (const ending of endings)
      'error' in ending ? tally.refuse(ending.item, ending.error) : tally.add(ending.item, ending.outcome)
  }
  let late = false
  for await (const batch of batches) {
    let endings: Ending[] = []
    try {
      await runInParts(call, (batch[0] as Item).write, batch, {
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

async function plannedLate(bulk: Bulk, items: readonly Item[]): Promise<void> {
  for (const { index, asked, planAgain } of items) {
    if (bulk.stops && bulk.tally.failed) return
    const plans = (await planAgain?.()) ?? []
    await runSegments(
      bulk,
      plans.map((plan) => ({ ...plan, index, asked })),
    )
  }
}

function runnerFor({ write, captured, planAgain }: Item) {
  if (planAgain) return plannedLate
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
