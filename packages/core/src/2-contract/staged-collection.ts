import type {
  AggregationCursor,
  BulkWriteResult,
  DeleteResult,
  FindCursor,
  InsertManyResult,
  InsertOneResult,
  UpdateResult,
} from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import type { OperationOptions, Update } from './operation.js'

/** The driver's reading and writing methods, with every stage applied. Each also takes the `trail` option. */
export interface StagedCollection {
  insertOne(document: Doc, options?: OperationOptions): Promise<InsertOneResult>
  insertMany(documents: readonly Doc[], options?: OperationOptions): Promise<InsertManyResult>
  /** An operation may carry a `trail` of its own with `unscoped` or `expect`. */
  bulkWrite(operations: readonly Doc[], options?: OperationOptions): Promise<BulkWriteResult>
  updateOne(filter: Doc, update: Update, options?: OperationOptions): Promise<UpdateResult>
  updateMany(filter: Doc, update: Update, options?: OperationOptions): Promise<UpdateResult>
  replaceOne(filter: Doc, replacement: Doc, options?: OperationOptions): Promise<UpdateResult>
  deleteOne(filter?: Doc, options?: OperationOptions): Promise<DeleteResult>
  deleteMany(filter?: Doc, options?: OperationOptions): Promise<DeleteResult>
  findOneAndUpdate(filter: Doc, update: Update, options?: OperationOptions): Promise<Doc | null>
  findOneAndReplace(filter: Doc, replacement: Doc, options?: OperationOptions): Promise<Doc | null>
  findOneAndDelete(filter: Doc, options?: OperationOptions): Promise<Doc | null>
  find(filter?: Doc, options?: OperationOptions): FindCursor<Doc>
  findOne(filter?: Doc, options?: OperationOptions): Promise<Doc | null>
  countDocuments(filter?: Doc, options?: OperationOptions): Promise<number>
  estimatedDocumentCount(options?: OperationOptions): Promise<number>
  distinct(field: string, filter?: Doc, options?: OperationOptions): Promise<unknown[]>
  aggregate(pipeline?: readonly Doc[], options?: OperationOptions): AggregationCursor<Doc>
}
