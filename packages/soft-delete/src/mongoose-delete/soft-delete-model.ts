import type { AnyModel, ExtendedModel, FieldsOf } from '@goosetrail/core'
import type { Document, Model, Types } from 'mongoose'
import type { FlagQuery, Variants } from '../explicit/explicit-model.js'
import type { FilterOf } from '../flag/filter-of.js'
import type { OVERRIDABLE } from './plugin.js'

/** The plugin's fields. */
export interface SoftDeleteInterface {
  deleted?: boolean
  deletedAt?: Date
  deletedBy?: Types.ObjectId | string
}

interface Methods {
  delete<Self>(this: Self, deletedBy?: unknown): Promise<Self>
  restore<Self>(this: Self): Promise<Self>
}

/** For interfaces of documents that extend Mongoose's `Document`. */
export interface SoftDeleteDocument extends Document, SoftDeleteInterface, Methods {}

type WithFields<Raw> = Raw & Omit<SoftDeleteInterface, keyof Raw>
type Base<Raw, Helpers> = Model<WithFields<Raw>, Helpers, Methods>

type Statics<Raw, Helpers, On extends Record<(typeof OVERRIDABLE)[number], unknown>> = {
  delete(filter?: FilterOf<WithFields<Raw>>, deletedBy?: unknown): FlagQuery<Raw, Helpers>
  deleteById(id: unknown, deletedBy?: unknown): FlagQuery<Raw, Helpers>
  restore(filter?: FilterOf<WithFields<Raw>>): FlagQuery<Raw, Helpers>
} & Variants<On, (typeof OVERRIDABLE)[number], 'Deleted'>

/** A model with this plugin: `model<Pet, SoftDeleteModel<Pet>>('Pet', schema)`. */
export type SoftDeleteModel<Raw, Helpers = object> = Base<Raw, Helpers> & Statics<Raw, Helpers, Base<Raw, Helpers>>

/** The type of a model, such as one from an inferred schema, with the members of this plugin. */
export type WithMongooseDelete<M extends AnyModel> = WithMethods<M> & Statics<FieldsOf<M>, object, WithMethods<M>>

type WithMethods<M extends AnyModel> = ExtendedModel<
  M,
  { fields: Omit<SoftDeleteInterface, keyof FieldsOf<M>>; methods: Methods }
>
