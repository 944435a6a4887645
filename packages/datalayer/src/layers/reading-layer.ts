import type { Doc } from '@goosetrail/core/kit'
import type { AggregateOptions, Document, Filter, FindCursor, FindOptions } from 'mongodb'
import type { Id } from '../ids.js'
import { checkArray, checkName, documentFrom } from './arguments.js'
import { joinOptions, type QueryOptions, type ReadOptions, rulesFor } from './call-options.js'
import { CollectionLayer } from './collection-layer.js'
import { conceal, concealWithin } from './conceal.js'
import { type Paginated, type Paging, paginate } from './pagination.js'
import { type Population, populating } from './populate.js'
import { type Projection, projectionFrom } from './projection.js'
import type { Stamps, Stored } from './stamps.js'

export type Where<T> = Filter<T & Partial<Stamps>>
type ListOptions = QueryOptions & Paging
type PopulateOptions = Omit<ListOptions, 'sort'> & { sort?: Document | undefined }
type CursorOptions = QueryOptions & Pick<FindOptions, 'limit' | 'batchSize' | 'noCursorTimeout'>
type Paged = { pagination?: true | undefined }
type Unpaged = { pagination: false }

const BY_ID = { _id: 1 } as const

/** A layer's reads. They go straight to the driver, whether or not writes are tracked. */
export abstract class ReadingLayer<T extends Document> extends CollectionLayer<T> {
  protected _options(kind: keyof typeof rulesFor, ...parts: unknown[]): Doc {
    const options = joinOptions(this.collectionName, rulesFor[kind], ...parts)
    if (options.projection !== undefined) options.projection = projectionFrom(this.collectionName, options.projection)
    return options
  }

  async findById(id: Id, projection?: Projection | null, options?: ReadOptions): Promise<Stored<T> | null> {
    const all = projection ? { ...options, projection } : options
    return this._byId(id, options, (filter) => this.findOne(filter as Where<T>, all))
  }

  async findOne(filter: Where<T> = {}, options?: QueryOptions): Promise<Stored<T> | null> {
    return conceal(await this._raw.findOne<Stored<T>>(filter as Doc, this._options('findOne', options)))
  }

  /** One page of the matches, by `_id` unless sorted otherwise, or all of them with `pagination: false`. */
  find(filter?: Where<T>, options?: ListOptions & Paged): Promise<Paginated<Stored<T>>>
  find(filter: Where<T>, options: ListOptions & Unpaged): Promise<Stored<T>[]>
  find(filter?: Where<T>, options?: ListOptions): Promise<Paginated<Stored<T>> | Stored<T>[]>
  async find(filter: Where<T> = {}, given?: ListOptions): Promise<Paginated<Stored<T>> | Stored<T>[]> {
    const options: ListOptions = this._options('find', given)
    const { limit, skip, pagination, sort = BY_ID, projection, ...shared } = options
    return paginate(
      options,
      () => this._raw.countDocuments(filter as Doc, shared),
      async (window) => {
        const finding = { ...shared, sort, projection: projection as Document, ...window }
        return (await this._raw.find<Stored<T>>(filter as Doc, finding).toArray()).map(conceal)
      },
    )
  }

  /** The driver's cursor, for results too large to hold at once. */
  getCursor(filter: Where<T> = {}, options?: CursorOptions): FindCursor<Stored<T>> {
    return this._raw.find<Stored<T>>(filter as Doc, this._options('cursor', options)).map(conceal)
  }

  async exists(filter: Where<T> = {}, options?: ReadOptions): Promise<boolean> {
    return (await this._raw.findOne(filter as Doc, { ...this._options('read', options), projection: BY_ID })) !== null
  }

  async distinct<Value = unknown>(field: string, filter: Where<T> = {}, options?: ReadOptions): Promise<Value[]> {
    checkName(this.collectionName, 'the field', field)
    return this._raw.distinct(field, filter as Doc, this._options('read', options))
  }

  async countDocuments(filter: Where<T> = {}, options?: ReadOptions): Promise<number> {
    return this._raw.countDocuments(filter as Doc, this._options('read', options))
  }

  /** The size of the whole collection, from its metadata. */
  async estimatedCount(): Promise<number> {
    return this._raw.estimatedDocumentCount()
  }

  async aggregate<R extends Document = Document>(pipeline: Document[] = [], options?: AggregateOptions): Promise<R[]> {
    checkArray(this.collectionName, 'the pipeline', pipeline)
    const results = await this._raw.aggregate<R>(pipeline, this._options('aggregate', options)).toArray()
    concealWithin(results)
    return results
  }

  /** For each value of `field`, a document with that `_id`, a `count` and the accumulators. */
  async groupBy<R extends Document = Document>(
    field: string,
    accumulators: Document = {},
    filter: Where<T> = {},
    options?: AggregateOptions,
  ): Promise<(R & { _id: unknown; count: number })[]> {
    checkName(this.collectionName, 'the field', field)
    const more = documentFrom(this.collectionName, 'the accumulators', accumulators)
    const $group = { _id: `$${field}`, count: { $sum: 1 }, ...more }
    return this.aggregate([{ $match: filter }, { $group }], options)
  }

  /** Like `find`, with references replaced by the documents that they name. */
  populate<R extends Document = Document>(
    filter?: Where<T>,
    populations?: readonly Population[],
    options?: PopulateOptions & Paged,
  ): Promise<Paginated<R>>
  populate<R extends Document = Document>(
    filter: Where<T>,
    populations: readonly Population[],
    options: PopulateOptions & Unpaged,
  ): Promise<R[]>
  populate<R extends Document = Document>(
    filter?: Where<T>,
    populations?: readonly Population[],
    options?: PopulateOptions,
  ): Promise<Paginated<R> | R[]>
  async populate(filter: Where<T> = {}, populations: readonly Population[] = [], given?: PopulateOptions) {
    const options: PopulateOptions = this._options('find', given)
    const { limit, skip, pagination, sort = BY_ID, projection, ...shared } = options
    const stagesFor = populating(this.collectionName, populations, sort, projection)
    return paginate(
      options,
      () => this._raw.countDocuments(filter as Doc, shared),
      (window) => this.aggregate([{ $match: filter }, ...stagesFor(window)], shared),
    )
  }
}
