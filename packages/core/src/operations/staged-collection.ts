import type {
  AggregationCursor,
  BulkWriteResult,
  DeleteResult,
  FindCursor,
  InsertManyResult,
  InsertOneResult,
  UpdateResult,
} from 'mongodb'
import type { Engine } from '../target/engine.js'
import type { Doc } from '../values/doc.js'
import type { Statement } from './call.js'
import type { WriteMethod } from './methods.js'
import type { OperationOptions, Source, Update } from './operation.js'
import { runBulkWrite, runInsertMany } from './run-bulk.js'
import { aggregate, count, distinct, find, findOne, type ReadCall } from './run-read.js'
import { runWrite } from './run-write.js'

/** The driver's reading and writing methods, with every stage applied. Each also takes the `trail` option. */
export class StagedCollection {
  readonly #engine: Engine
  readonly #sourceOf: ((options: Doc) => Source) | undefined

  /** @internal */
  constructor(engine: Engine, sourceOf?: (options: Doc) => Source) {
    this.#engine = engine
    this.#sourceOf = sourceOf
  }

  #write<Result>(method: WriteMethod, statement: Statement, options: Doc | undefined): Promise<Result> {
    return runWrite(this.#engine, method, statement, options, this.#sourceOf?.(options ?? {})) as Promise<Result>
  }

  #read(method: string, options: Doc | undefined): ReadCall {
    return { engine: this.#engine, method, options, source: this.#sourceOf?.(options ?? {}) }
  }

  insertOne(document: Doc, options?: OperationOptions): Promise<InsertOneResult> {
    return this.#write('insertOne', { document }, options)
  }

  insertMany(documents: readonly Doc[], options?: OperationOptions): Promise<InsertManyResult> {
    return runInsertMany(this.#engine, documents, options, this.#sourceOf?.(options ?? {}))
  }

  /** An operation may carry a `trail` of its own with `unscoped` or `expect`. */
  bulkWrite(operations: readonly Doc[], options?: OperationOptions): Promise<BulkWriteResult> {
    return runBulkWrite(this.#engine, operations, options, this.#sourceOf?.(options ?? {}))
  }

  updateOne(filter: Doc, update: Update, options?: OperationOptions): Promise<UpdateResult> {
    return this.#write('updateOne', { filter, update }, options)
  }

  updateMany(filter: Doc, update: Update, options?: OperationOptions): Promise<UpdateResult> {
    return this.#write('updateMany', { filter, update }, options)
  }

  replaceOne(filter: Doc, replacement: Doc, options?: OperationOptions): Promise<UpdateResult> {
    return this.#write('replaceOne', { filter, replacement }, options)
  }

  deleteOne(filter?: Doc, options?: OperationOptions): Promise<DeleteResult> {
    return this.#write('deleteOne', { filter }, options)
  }

  deleteMany(filter?: Doc, options?: OperationOptions): Promise<DeleteResult> {
    return this.#write('deleteMany', { filter }, options)
  }

  findOneAndUpdate(filter: Doc, update: Update, options?: OperationOptions): Promise<Doc | null> {
    return this.#write('findOneAndUpdate', { filter, update }, options)
  }

  findOneAndReplace(filter: Doc, replacement: Doc, options?: OperationOptions): Promise<Doc | null> {
    return this.#write('findOneAndReplace', { filter, replacement }, options)
  }

  findOneAndDelete(filter: Doc, options?: OperationOptions): Promise<Doc | null> {
    return this.#write('findOneAndDelete', { filter }, options)
  }

  find(filter: Doc = {}, options?: OperationOptions): FindCursor<Doc> {
    return find(this.#read('find', options), filter)
  }

  findOne(filter: Doc = {}, options?: OperationOptions): Promise<Doc | null> {
    return findOne(this.#read('findOne', options), filter)
  }

  countDocuments(filter: Doc = {}, options?: OperationOptions): Promise<number> {
    return count(this.#read('countDocuments', options), filter)
  }

  estimatedDocumentCount(options?: OperationOptions): Promise<number> {
    return count(this.#read('estimatedDocumentCount', options), {})
  }

  distinct(field: string, filter: Doc = {}, options?: OperationOptions): Promise<unknown[]> {
    return distinct(this.#read('distinct', options), field, filter)
  }

  aggregate(pipeline: readonly Doc[] = [], options?: OperationOptions): AggregationCursor<Doc> {
    return aggregate(this.#read('aggregate', options), pipeline)
  }
}
