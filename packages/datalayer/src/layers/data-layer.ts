import type { Doc, Target } from '@goosetrail/core/kit'
import type * as mongodb from 'mongodb'
import type { Id } from '../ids.js'
import { checkArray, documentFrom, filterFrom } from './arguments.js'
import { stampedOperations, upsertsFor } from './bulk.js'
import type { Annotation, ModifyOptions, WriteOptions } from './call-options.js'
import { conceal } from './conceal.js'
import { ReadingLayer, type Where } from './reading-layer.js'
import { insertStamps, type Stamps, type Stored, stampedUpdate, updateStamps } from './stamps.js'

type Unstamped<T> = { [Key in keyof T as Exclude<Key, keyof Stamps>]: T[Key] } & Partial<Stamps>
type New<T> = Unstamped<mongodb.OptionalId<T>>
type Update<T> = mongodb.UpdateFilter<T & Partial<Stamps>> | mongodb.Document[]
type UpdateOptions = ModifyOptions<mongodb.FindOneAndUpdateOptions>
type DeleteOptions = ModifyOptions<mongodb.FindOneAndDeleteOptions>
type BulkOptions = WriteOptions<mongodb.BulkWriteOptions>
type Found<T> = Promise<Stored<T> | null>

/** The driver's writing methods. A tracked layer has core's in their place. */
export type Writer = Pick<Target['collection'], WriteMethod>
type WriteMethod =
  | `insert${'One' | 'Many'}`
  | `findOneAnd${'Update' | 'Replace' | 'Delete'}`
  | `${'update' | 'delete'}Many`
  | 'replaceOne'
  | 'bulkWrite'

function found<T>(reply: Doc | null, options: Doc): Stored<T> | null {
  conceal(options.includeResultMetadata ? reply?.value : reply)
  return reply as Stored<T> | null
}

/** Reads and writes one collection, and stamps each write with the time and the user. Cheap to make per request. */
export class DataLayer<T extends mongodb.Document = mongodb.Document> extends ReadingLayer<T> {
  /** Where a write with these options goes. It may complete them. */
  protected _writer(_options: Doc): Writer {
    return this._raw as unknown as Writer
  }

  #stamped(document: unknown, stamps = updateStamps(this.reqUser)): Doc {
    return { ...documentFrom(this.collectionName, 'a document', document), ...stamps }
  }

  #filter(filter: unknown, options: Doc, deletes = false): Doc {
    return filterFrom(this.collectionName, filter, options, deletes)
  }

  #update(filter: Doc, update: unknown, options: Doc): Doc | Doc[] {
    return stampedUpdate(this.collectionName, update, this.reqUser, options.upsert ? filter : undefined)
  }

  /** Returns the document with its `_id` and stamps. */
  async insertOne(document: New<T>, given?: WriteOptions<mongodb.InsertOneOptions>): Promise<Stored<T>> {
    const options = this._options('write', given)
    const stamped = this.#stamped(document, insertStamps(this.reqUser))
    await this._writer(options).insertOne(stamped, options)
    return stamped as Stored<T>
  }

  /** The same as `insertOne`. */
  create(document: New<T>, options?: WriteOptions<mongodb.InsertOneOptions>): Promise<Stored<T>> {
    return this.insertOne(document, options)
  }

  async insertMany(documents: readonly New<T>[], given?: BulkOptions, more?: Annotation): Promise<Stored<T>[]> {
    const options = this._options('bulk', given, more)
    checkArray(this.collectionName, 'the documents', documents)
    const stamps = insertStamps(this.reqUser)
    const stamped = documents.map((document) => this.#stamped(document, stamps))
    if (stamped.length > 0) await this._writer(options).insertMany(stamped, options)
    return stamped as Stored<T>[]
  }

  /** Returns the document after the update, or null. */
  async updateOne(
    where: Where<T>,
    update: Update<T>,
    arrayFilters?: mongodb.Document[] | null,
    given?: UpdateOptions,
    more?: Annotation,
  ): Found<T> {
    // Options in the place of the array filters are taken for what they are: a lost session would go unnoticed.
    const third = Array.isArray(arrayFilters) ? (arrayFilters.length > 0 ? { arrayFilters } : null) : arrayFilters
    const options = this._options('modify', third, given, more)
    options.returnDocument ??= 'after'
    const filter = this.#filter(where, options)
    const stamped = this.#update(filter, update, options)
    return found(await this._writer(options).findOneAndUpdate(filter, stamped, options), options)
  }

  findByIdAndUpdate(
    id: Id,
    update: Update<T>,
    arrayFilters?: mongodb.Document[] | null,
    options?: UpdateOptions,
    more?: Annotation,
  ): Found<T> {
    return this._byId(id, options, (filter) => this.updateOne(filter as Where<T>, update, arrayFilters, options, more))
  }

  /** Updates the first match or inserts one, and returns the document after. */
  async upsert(filter: Where<T>, update: Update<T>, given?: UpdateOptions, more?: Annotation): Promise<Stored<T>> {
    const options = { upsert: true, ...this._options('modify', given, more) }
    return (await this.updateOne(filter, update, null, options)) as Stored<T>
  }

  async updateMany(
    where: Where<T>,
    update: Update<T>,
    given?: WriteOptions<mongodb.UpdateOptions>,
    more?: Annotation,
  ): Promise<mongodb.UpdateResult> {
    const options = this._options('update', given, more)
    const filter = this.#filter(where, options)
    return this._writer(options).updateMany(filter, this.#update(filter, update, options), options)
  }

  /** Replaces all fields, `createdAt` and `createdBy` too, and returns the new document or null. */
  async findOneAndReplace(
    filter: Where<T>,
    replacement: New<T>,
    given?: ModifyOptions<mongodb.FindOneAndReplaceOptions>,
    more?: Annotation,
  ): Found<T> {
    const options = this._options('modify', given, more)
    options.returnDocument ??= 'after'
    const stamped = this.#stamped(replacement)
    return found(
      await this._writer(options).findOneAndReplace(this.#filter(filter, options), stamped, options),
      options,
    )
  }

  /** Like `findOneAndReplace`, but returns counts. */
  async replaceOne(
    filter: Where<T>,
    replacement: New<T>,
    given?: WriteOptions<mongodb.ReplaceOptions>,
    more?: Annotation,
  ): Promise<mongodb.UpdateResult> {
    const options = this._options('update', given, more)
    return this._writer(options).replaceOne(this.#filter(filter, options), this.#stamped(replacement), options)
  }

  /** Returns the deleted document, or null. */
  async deleteOne(filter: Where<T>, given?: DeleteOptions): Found<T> {
    const options = this._options('remove', given)
    return found(await this._writer(options).findOneAndDelete(this.#filter(filter, options, true), options), options)
  }

  findByIdAndDelete(id: Id, options?: DeleteOptions): Found<T> {
    return this._byId(id, options, (filter) => this.deleteOne(filter as Where<T>, options))
  }

  async deleteMany(
    ...args: [filter?: Where<T>, options?: WriteOptions<mongodb.DeleteOptions>]
  ): Promise<mongodb.DeleteResult> {
    // A call with no argument means all documents. A filter that turned out undefined does not.
    const [filter, given] = args.length === 0 ? [{}] : args
    const options = this._options('write', given)
    return this._writer(options).deleteMany(this.#filter(filter, options, true), options)
  }

  /** The driver's `bulkWrite`, with stamps. */
  async bulkWrite(
    operations: readonly mongodb.AnyBulkWriteOperation<T>[],
    given?: BulkOptions,
    more?: Annotation,
  ): Promise<mongodb.BulkWriteResult> {
    const options = this._options('bulk', given, more)
    const stamped = stampedOperations(this.collectionName, operations, this.reqUser, options)
    return this._writer(options).bulkWrite(stamped, options)
  }

  /** Sets each document's fields on the one with the same `matchField`, or inserts it. Unordered. */
  async bulkUpsert(
    documents: readonly Partial<New<T>>[],
    matchField = '_id',
    given?: BulkOptions,
  ): Promise<mongodb.BulkWriteResult> {
    const options = { ordered: false, ...this._options('bulk', given) }
    const upserts = upsertsFor(this.collectionName, documents, matchField, this.reqUser)
    return this._writer(options).bulkWrite(upserts, options)
  }

  /** `deleteMany` with a bulk result, where `nRemoved` repeats `deletedCount`. */
  async bulkDelete(filter: Where<T>, given?: BulkOptions): Promise<mongodb.BulkWriteResult & { nRemoved: number }> {
    const { collation, hint, ...options } = this._options('bulk', given)
    const deleteMany = {
      filter: this.#filter(filter, options, true),
      ...(collation ? { collation } : {}),
      ...(hint ? { hint } : {}),
    }
    const result = await this._writer(options).bulkWrite([{ deleteMany }], options)
    return Object.assign(result, { nRemoved: result.deletedCount })
  }
}
