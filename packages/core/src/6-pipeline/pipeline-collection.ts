import type { Doc } from '../1-values/doc.js'
import type { WriteMethod } from '../2-contract/methods.js'
import type { OperationOptions, Source, Update } from '../2-contract/operation.js'
import type { StagedCollection } from '../2-contract/staged-collection.js'
import { runBulkWrite, runInsertMany } from './bulk/run-bulk.js'
import type { Statement } from './call.js'
import type { Engine } from './engine.js'
import { aggregate, count, distinct, find, findOne, type ReadCall } from './read-pipeline.js'
import { runWrite } from './run-write.js'

/** Hands each of the driver's methods to the pipeline. `sourceOf` says what in Mongoose has made the call. */
export class PipelineCollection implements StagedCollection {
  readonly #engine: Engine
  readonly #sourceOf: ((options: Doc) => Source) | undefined

  constructor(engine: Engine, sourceOf?: (options: Doc) => Source) {
    this.#engine = engine
    this.#sourceOf = sourceOf
  }

  /** `StagedCollection` has the type of each method's result. */
  #write(method: WriteMethod, statement: Statement, options: Doc | undefined): Promise<never> {
    return runWrite(this.#engine, method, statement, options, this.#sourceOf?.(options ?? {})) as Promise<never>
  }

  #read(method: string, options: Doc | undefined): ReadCall {
    return { engine: this.#engine, method, options, source: this.#sourceOf?.(options ?? {}) }
  }

  insertOne(document: Doc, options?: OperationOptions) {
    return this.#write('insertOne', { document }, options)
  }

  insertMany(documents: readonly Doc[], options?: OperationOptions) {
    return runInsertMany(this.#engine, documents, options, this.#sourceOf?.(options ?? {}))
  }

  bulkWrite(operations: readonly Doc[], options?: OperationOptions) {
    return runBulkWrite(this.#engine, operations, options, this.#sourceOf?.(options ?? {}))
  }

  updateOne(filter: Doc, update: Update, options?: OperationOptions) {
    return this.#write('updateOne', { filter, update }, options)
  }

  updateMany(filter: Doc, update: Update, options?: OperationOptions) {
    return this.#write('updateMany', { filter, update }, options)
  }

  replaceOne(filter: Doc, replacement: Doc, options?: OperationOptions) {
    return this.#write('replaceOne', { filter, replacement }, options)
  }

  deleteOne(filter?: Doc, options?: OperationOptions) {
    return this.#write('deleteOne', { filter }, options)
  }

  deleteMany(filter?: Doc, options?: OperationOptions) {
    return this.#write('deleteMany', { filter }, options)
  }

  findOneAndUpdate(filter: Doc, update: Update, options?: OperationOptions) {
    return this.#write('findOneAndUpdate', { filter, update }, options)
  }

  findOneAndReplace(filter: Doc, replacement: Doc, options?: OperationOptions) {
    return this.#write('findOneAndReplace', { filter, replacement }, options)
  }

  findOneAndDelete(filter: Doc, options?: OperationOptions) {
    return this.#write('findOneAndDelete', { filter }, options)
  }

  find(filter: Doc = {}, options?: OperationOptions) {
    return find(this.#read('find', options), filter)
  }

  findOne(filter: Doc = {}, options?: OperationOptions) {
    return findOne(this.#read('findOne', options), filter)
  }

  countDocuments(filter: Doc = {}, options?: OperationOptions) {
    return count(this.#read('countDocuments', options), filter)
  }

  estimatedDocumentCount(options?: OperationOptions) {
    return count(this.#read('estimatedDocumentCount', options), {})
  }

  distinct(field: string, filter: Doc = {}, options?: OperationOptions) {
    return distinct(this.#read('distinct', options), field, filter)
  }

  aggregate(pipeline: readonly Doc[] = [], options?: OperationOptions) {
    return aggregate(this.#read('aggregate', options), pipeline)
  }
}
