import type { AnyBulkWriteOperation, BulkWriteResult, InsertManyResult } from 'mongodb'
import { withPlainDocuments } from '../../1-values/as-document.js'
import type { Doc } from '../../1-values/doc.js'
import { traitsOf, WRITE_METHODS, type WriteMethod } from '../../2-contract/methods.js'
import type { Insert, Source, Trail } from '../../2-contract/operation.js'
import { explainHiddenField } from '../../3-server/hidden-field-errors.js'
import { ITEM_OPTIONS } from '../../4-capture/capture-by-ids.js'
import { beginCall, type Call, driverOptions, isWellFormed, type Statement, toWrite } from '../call.js'
import type { Engine } from '../engine.js'
import type { Plan } from '../plan.js'
import { type RunningCall, runCall } from '../running-call.js'
import { planWrite } from '../write-pipeline.js'
import { isRecounted, runSegments, sendToDriver } from './bulk-segments.js'
import { BulkTally, type Item } from './bulk-tally.js'

/** An unordered call runs its inserts, then its updates, then its deletes. */
const DRIVER_ORDER = { insert: 0, update: 1, replace: 1, delete: 2 }

const BULK_METHODS = (Object.keys(WRITE_METHODS) as WriteMethod[]).filter((method) => !traitsOf(method).findsDocument)

function parse(operation: Doc): { method: WriteMethod; statement: Statement & Doc } | undefined {
  const method = BULK_METHODS.find((name) => operation?.[name])
  if (!method) return undefined
  const given = operation[method] as Statement & Doc
  // The driver also takes a document that stands directly under `insertOne`.
  const statement = method === 'insertOne' && !given.document ? { document: given } : given
  return isWellFormed(method, statement) && (method === 'insertOne' || statement.filter)
    ? { method, statement }
    : undefined
}

async function planItems(engine: Engine, call: Call, operations: readonly Doc[]): Promise<Item[]> {
  const shared = Object.fromEntries(Object.entries(call.options).filter(([name]) => !ITEM_OPTIONS.includes(name)))
  const items: Item[] = []
  for (const [index, operation] of operations.entries()) {
    const parsed = parse(operation)
    if (!parsed) {
      // The driver refuses it before it sends anything, in its own words.
      engine.client
        .db()
        .collection(engine.raw.collectionName)
        .initializeOrderedBulkOp()
        .raw(operation as never)
      throw new TypeError(`${engine.name}: operation ${index} of bulkWrite is malformed.`)
    }
    const { method, statement } = parsed
    const { filter, update, document, replacement, trail, ...given } = statement
    const own = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined))
    if (own.arrayFilters) own.arrayFilters = withPlainDocuments(own.arrayFilters)
    const options = { ...own, ...shared, ...(trail ? { trail: { ...call.options.trail, ...(trail as Trail) } } : {}) }
    const source = { ...call.source, document: engine.host.documentOf?.(operation) }
    const write = toWrite(engine, { ...call, options, source }, method, statement)
    let readsDocument = false
    const plans = await planWrite(engine, write, async () => {
      readsDocument = true
      return null
    })
    const item = { index, asked: write.kind }
    if (readsDocument)
      items.push({
        ...item,
        write: (plans[0] as Plan).write,
        captured: true,
        planAgain: () => planWrite(engine, write),
      })
    else for (const plan of plans) items.push({ ...plan, ...item })
  }
  return items
}

async function runItems<T>(
  running: RunningCall,
  call: Call,
  operations: readonly Doc[],
  direct: (items: readonly Item[], options: Doc) => Promise<T>,
  shape: (result: BulkWriteResult) => T,
): Promise<T> {
  const { engine, transaction } = running
  const items = await planItems(engine, call, operations)
  running.assertOpen()
  const options = driverOptions(call.options)
  // The driver's own errors would show a stamped write as it was sent, with its hidden field.
  if (items.length === operations.length && !items.some((item) => item.captured || item.stamped || isRecounted(item)))
    return direct(items, options)

  const ordered = options.ordered !== false
  const tally = new BulkTally(engine, items, ordered)
  if (!ordered) items.sort((a, b) => DRIVER_ORDER[a.asked] - DRIVER_ORDER[b.asked])
  try {
    await runSegments({ call: running, tally, options, stops: ordered || Boolean(transaction) }, items)
    return shape(tally.end(running.unconfirmed))
  } catch (error) {
    // A partly stored call keeps its bulk error, as only that says which part.
    const { result } = error as { result?: BulkWriteResult }
    const partly = result && result.insertedCount + result.matchedCount + result.upsertedCount + result.deletedCount > 0
    throw partly ? error : explainHiddenField(engine, error)
  }
}

export async function runBulkWrite(
  engine: Engine,
  operations: readonly Doc[],
  options?: Doc,
  source?: Source,
): Promise<BulkWriteResult> {
  if (!Array.isArray(operations)) return engine.raw.bulkWrite(operations as AnyBulkWriteOperation[])
  const call = beginCall(engine, 'bulkWrite', options, source)
  return runCall(engine, call, (running) =>
    runItems(
      running,
      call,
      operations,
      (items, given) => sendToDriver(engine, items, given),
      (result) => result,
    ),
  )
}

export async function runInsertMany(
  engine: Engine,
  documents: readonly Doc[],
  options?: Doc,
  source?: Source,
): Promise<InsertManyResult> {
  const wellFormed = Array.isArray(documents) && documents.every((document) => isWellFormed('insertOne', { document }))
  if (!wellFormed) throw new TypeError(`${engine.name}: insertMany takes an array of documents.`)
  const call = beginCall(engine, 'insertMany', options, source)
  return runCall(engine, call, (running) =>
    runItems(
      running,
      call,
      documents.map((document) => ({ insertOne: { document } })),
      (items, given) =>
        engine.raw.insertMany(
          items.map(({ write }) => (write as Insert).document),
          given,
        ),
      ({ insertedCount, insertedIds }) => ({ acknowledged: true, insertedCount, insertedIds }),
    ),
  )
}
