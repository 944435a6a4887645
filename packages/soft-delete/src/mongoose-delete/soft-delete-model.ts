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

/** A model with this plugin: `model<Pet, SoftDeleteModel<Pet>>('Pet', schema)`. */
export type SoftDeleteModel<Raw, Helpers = object> = Base<Raw, Helpers> & {
  delete(filter?: FilterOf<WithFields<Raw>>, deletedBy?: unknown): FlagQuery<Raw, Helpers>
  deleteById(id: unknown, deletedBy?: unknown): FlagQuery<Raw, Helpers>
  restore(filter?: FilterOf<WithFields<Raw>>): FlagQuery<Raw, Helpers>
} & Variants<Base<Raw, Helpers>, (typeof OVERRIDABLE)[number], 'Deleted'>
