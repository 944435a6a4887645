import type { AnyModel, ExtendedModel, FieldsOf } from '@goosetrail/core'
import type { Model, Types } from 'mongoose'
import type { FlagQuery, Variants } from '../explicit/explicit-model.js'
import type { FilterOf } from '../flag/filter-of.js'
import type { OVERRIDABLE } from './plugin.js'

/** The plugin's fields. */
export interface DisableFields<By = Types.ObjectId> {
  disabled?: boolean
  disabledAt?: Date
  disabledBy?: By
}

/** The methods of documents. */
export interface DisableMethods {
  disable<Self>(this: Self, disabledBy?: unknown): Promise<Self>
  enable<Self>(this: Self): Promise<Self>
}

/** The statics of a model, to add to the type `Base` of one that has other plugins too. */
export type DisableStatics<Raw, Base extends Record<(typeof OVERRIDABLE)[number], unknown>> = {
  disable(filter?: FilterOf<Raw>, disabledBy?: unknown): FlagQuery<Raw, object>
  disableById(id: unknown, disabledBy?: unknown): FlagQuery<Raw, object>
  enable(filter?: FilterOf<Raw>): FlagQuery<Raw, object>
} & Variants<Base, (typeof OVERRIDABLE)[number], 'Disabled'>

type Base<Raw, Helpers, Methods> = Model<Raw, Helpers, Methods & DisableMethods>

/** A model with `disable`: `model<User, DisableModel<User>>('User', schema)`. */
export type DisableModel<Raw, Helpers = object, Methods = object> = Base<WithFields<Raw>, Helpers, Methods> &
  DisableStatics<WithFields<Raw>, Base<WithFields<Raw>, Helpers, Methods>>

type WithFields<Raw> = Raw & Omit<DisableFields, keyof Raw>

/** The type of a model, such as one from an inferred schema, with the members of `disable`. */
export type WithDisable<M extends AnyModel> = WithMethods<M> & DisableStatics<WithFields<FieldsOf<M>>, WithMethods<M>>

type WithMethods<M extends AnyModel> = ExtendedModel<
  M,
  { fields: Omit<DisableFields, keyof FieldsOf<M>>; methods: DisableMethods }
>
