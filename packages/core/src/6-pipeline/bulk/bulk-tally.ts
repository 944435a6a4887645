import type { BulkWriteResult as DriverResult, MongoServerError } from 'mongodb'
import type { Doc } from '../../1-values/doc.js'
import type { Write } from '../../2-contract/operation.js'
import { asRead } from '../../3-server/read-bson.js'
import { asStatementError } from '../../3-server/server-errors.js'
import type { WriteConcernFailure } from '../../3-server/write-concern.js'
import type { Outcome } from '../../4-capture/outcome.js'
import type { Engine } from '../engine.js'
import type { Plan } from '../plan.js'
import { BulkWriteResult, emptyBulkReply, WriteError } from './bulk-result.js'

/** One write of a bulk call. */
export interface Item extends Plan {
  /** Its position in the caller's list. */
  readonly index: number
  /** What the caller asked for, which decides how it is counted. */
  readonly asked: Write['kind']
  /** Set if the plan depends on a stored document, which an earlier item may yet insert or change. */
  readonly planAgain?: () => Promise<Plan[]>
}

/** A write as the server's commands spell it, which is how a bulk error shows it. */
function commandForm(write: Write): Doc {
  if (write.kind === 'insert') return write.document
  const given = Object.entries(write.options).filter(([name]) => /^(upsert|arrayFilters|collation|hint)$/.test(name))
  const rest =
    write.kind === 'delete'
      ? { limit: write.many ? 0 : 1 }
      : { u: write.kind === 'update' ? write.update : write.document }
  return {
    q: write.filter,
    ...rest,
    ...(write.many && write.kind === 'update' && { multi: true }),
    ...Object.fromEntries(given),
  }
}

/** Whether this driver numbers the inserts of an unordered call among themselves, as older ones do. */
function renumbersInserts(engine: Engine): boolean {
  const probe = engine.client.db().collection('probe').initializeUnorderedBulkOp()
  probe.find({}).deleteOne().insert({})
  return (
    (probe as { s?: { bulkResult?: { insertedIds?: { index: number }[] } } }).s?.bulkResult?.insertedIds?.[0]?.index ===
    0
  )
}

/** Adds up the parts of a bulk call into the result, or the error, that the driver would have given for the whole. */
export class BulkTally {
  readonly #engine: Engine
  readonly #ordered: boolean
  /** In an unordered call the driver numbers the updates on from the first one, as if nothing stood between them. */
  readonly #upsertKeys: ReadonlyMap<number, number>
  readonly #raw = emptyBulkReply()

  constructor(engine: Engine, items: readonly Item[], ordered: boolean) {
    this.#engine = engine
    this.#ordered = ordered
    const renumbers = !ordered && renumbersInserts(engine)
    const updates = ordered ? [] : items.filter(({ asked }) => asked === 'update' || asked === 'replace')
    this.#upsertKeys = new Map(updates.map(({ index }, rank) => [index, (updates[0] as Item).index + rank]))
    for (const { index, write } of items) {
      if (write.kind !== 'insert') continue
      const { insertedIds } = this.#raw
      insertedIds.push({ index: renumbers ? insertedIds.length : index, _id: asId(engine, write.document._id, write) })
    }
  }

  get failed(): boolean {
    return this.#raw.writeErrors.length > 0
  }

  #count(asked: Write['kind'], { matched, modified }: Outcome): void {
    if (asked === 'delete') this.#raw.nRemoved += matched
    else {
      this.#raw.nMatched += matched
      this.#raw.nModified += modified
    }
  }

  #upserted(index: number, _id: unknown): void {
    this.#raw.nUpserted++
    this.#raw.upserted.push({ index: this.#upsertKeys.get(index) ?? index, _id })
  }

  add({ asked, index, write }: Item, outcome: Outcome): void {
    if (asked === 'insert') this.#raw.nInserted++
    else if (outcome.upserted) this.#upserted(index, asId(this.#engine, outcome.after?.id, write))
    else this.#count(asked, outcome)
  }

  /** Takes the refusal of one item, thrown by any method or listed in a bulk error. */
  refuse({ index, write }: Item, error: unknown): void {
    const statement = asStatementError(this.#engine.driver, error) as MongoServerError
    const { code, errmsg = statement.message, errInfo } = statement.writeErrors?.[0] ?? statement
    this.#raw.writeErrors.push(new WriteError({ index, code, errmsg, errInfo, op: commandForm(write) }))
  }

  /** Takes the driver's own result for items that were all rewritten alike, or not at all. */
  merge(items: readonly Item[], result: DriverResult): void {
    const [first] = items as [Item]
    const { insertedCount, matchedCount, modifiedCount, deletedCount } = result
    this.#raw.nInserted += insertedCount
    this.#count(first.write.kind === 'delete' ? first.asked : 'delete', {
      matched: deletedCount,
      modified: deletedCount,
    })
    this.#count(first.write.kind === 'update' ? first.asked : 'update', {
      matched: matchedCount,
      modified: modifiedCount,
    })
    for (const [at, id] of Object.entries(result.upsertedIds)) this.#upserted((items[Number(at)] as Item).index, id)
    for (const error of result.getWriteErrors()) this.refuse(items[error.index] as Item, error)
  }

  /** The result, unless an item was refused or the write concern has failed. */
  end(unconfirmed: WriteConcernFailure | undefined): DriverResult {
    if (unconfirmed) this.#raw.writeConcernErrors.push(unconfirmed)
    const result = new BulkWriteResult(this.#raw, this.#ordered) as unknown as DriverResult
    const first = unconfirmed ?? this.#raw.writeErrors[0]
    if (!first) return result
    const details = { message: first.errmsg, code: first.code, writeErrors: this.#raw.writeErrors as never }
    throw new this.#engine.driver.MongoBulkWriteError(details, result)
  }
}

const asId = (engine: Engine, id: unknown, write: Write) =>
  id instanceof engine.bson.ObjectId ? id : asRead(engine, id, write.options)
