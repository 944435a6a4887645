import type { Doc } from '../../1-values/doc.js'
import type { WriteConcernFailure } from '../../3-server/write-concern.js'

// The driver does not export its classes of these names, so these have their members.

interface Refusal {
  index: number
  readonly code: number
  readonly errmsg: string
  readonly errInfo: unknown
  readonly op: Doc
}

export class WriteError {
  readonly err: Refusal
  constructor(err: Refusal) {
    this.err = err
  }
  get code() {
    return this.err.code
  }
  get index() {
    return this.err.index
  }
  get errmsg() {
    return this.err.errmsg
  }
  get errInfo() {
    return this.err.errInfo
  }
  getOperation() {
    return this.err.op
  }
  toJSON() {
    return { code: this.code, index: this.index, errmsg: this.errmsg, op: this.err.op }
  }
  toString() {
    return `WriteError(${JSON.stringify(this)})`
  }
}

interface IdAtIndex {
  readonly index: number
  readonly _id: unknown
}

export const emptyBulkReply = () => ({
  ok: 1,
  writeErrors: [] as WriteError[],
  writeConcernErrors: [] as WriteConcernFailure[],
  insertedIds: [] as IdAtIndex[],
  nInserted: 0,
  nUpserted: 0,
  nMatched: 0,
  nModified: 0,
  nRemoved: 0,
  upserted: [] as IdAtIndex[],
})

type BulkReply = ReturnType<typeof emptyBulkReply>

const byIndex = (ids: readonly IdAtIndex[]) => Object.fromEntries(ids.map(({ index, _id }) => [index, _id]))

export class BulkWriteResult {
  declare readonly result: BulkReply

  constructor(reply: BulkReply, ordered: boolean) {
    const refused = new Set(reply.writeErrors.map(({ index }) => index))
    const inserted = ordered
      ? reply.insertedIds.slice(0, reply.writeErrors[0]?.index)
      : reply.insertedIds.filter(({ index }) => !refused.has(index))
    Object.defineProperty(this, 'result', { value: reply })
    Object.assign(this, {
      insertedCount: reply.nInserted,
      matchedCount: reply.nMatched,
      modifiedCount: reply.nModified,
      deletedCount: reply.nRemoved,
      upsertedCount: reply.nUpserted,
      upsertedIds: byIndex(reply.upserted),
      insertedIds: byIndex(inserted),
    })
  }
  get ok() {
    return this.result.ok
  }
  isOk() {
    return this.ok === 1
  }
  getRawResponse() {
    return this.result
  }
  getUpsertedIdAt(position: number) {
    return this.result.upserted[position]
  }
  getWriteErrors() {
    return this.result.writeErrors
  }
  getWriteErrorAt(position: number) {
    return this.getWriteErrors()[position]
  }
  getWriteErrorCount() {
    return this.getWriteErrors().length
  }
  hasWriteErrors() {
    return this.getWriteErrorCount() > 0
  }
  getWriteConcernError() {
    return this.result.writeConcernErrors[0]
  }
  toString() {
    return `BulkWriteResult(${JSON.stringify(this.result)})`
  }
}
