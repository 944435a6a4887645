import type { AnyModel, ExtendedModel, FieldsOf } from '@goosetrail/core'
import type {
  Aggregate,
  AggregateOptions,
  HydratedDocument,
  Model,
  PipelineStage,
  QueryOptions,
  QueryWithHelpers,
  Types,
} from 'mongoose'
import type { FilterOf } from './flag/filter-of.js'
import type { RestoreResult } from './restore.js'

/** The plugin's fields, under their default names. */
export interface SoftDeleteFields {
  deleted?: boolean
  deletedAt?: Date
  deletedBy?: Types.ObjectId
  deletionId?: Types.ObjectId
}

/** The helpers of queries and aggregates. */
export interface SoftDeleteHelpers {
  /** Reaches deleted documents too. */
  withDeleted<Self>(this: Self, enable?: boolean): Self
  /** Reaches deleted documents alone. */
  onlyDeleted<Self>(this: Self, enable?: boolean): Self
}

/** The methods of documents. */
export interface SoftDeleteMethods {
  /** Brings this document back. */
  restoreOne(options?: QueryOptions): QueryWithHelpers<RestoreResult, unknown>
}

/** A document of a `SoftDeleteModel`. */
export type SoftDeleteDocument<Raw, Helpers = object, Methods = object, Virtuals = object> = HydratedDocument<
  Raw & SoftDeleteFields,
  Methods & SoftDeleteMethods & Virtuals,
  Helpers & SoftDeleteHelpers
>

type Restore<Raw> = (filter?: FilterOf<Raw>, options?: QueryOptions<Raw>) => QueryWithHelpers<RestoreResult, Raw>

interface Statics<Raw> {
  // biome-ignore lint/suspicious/noExplicitAny: Mongoose's own default, which an override must keep
  aggregate<Row = any>(pipeline?: PipelineStage[], options?: AggregateOptions): Aggregate<Row[]> & SoftDeleteHelpers
  /** Brings back the first deleted document that matches. */
  restoreOne: Restore<Raw & SoftDeleteFields>
  /** Brings back every deleted document that matches. */
  restoreMany: Restore<Raw & SoftDeleteFields>
}

/** A model with `softDelete`: `model<Post, SoftDeleteModel<Post>>('Post', schema)`. */
export interface SoftDeleteModel<Raw, Helpers = object, Methods = object, Virtuals = object>
  extends Model<
      Raw & SoftDeleteFields,
      Helpers & SoftDeleteHelpers,
      Methods & SoftDeleteMethods,
      Virtuals,
      SoftDeleteDocument<Raw, Helpers, Methods, Virtuals>
    >,
    Statics<Raw> {
  aggregate: Statics<Raw>['aggregate']
}

/** The type of a model, such as one from an inferred schema, with the members of `softDelete`. */
export type WithSoftDelete<M extends AnyModel> = ExtendedModel<
  M,
  { statics: Statics<FieldsOf<M>>; fields: SoftDeleteFields; methods: SoftDeleteMethods; helpers: SoftDeleteHelpers }
>
