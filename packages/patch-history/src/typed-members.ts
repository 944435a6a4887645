import type { AnyModel, ExtendedModel, FieldsOf } from '@goosetrail/core'
import type { Model, Types } from 'mongoose'
import type { PatchRow } from './rows/row.js'

/** What `patchHistory` adds to a model. */
export interface PatchedModel {
  /** The model of the rows, which shows them as they are stored. */
  readonly Patches: Model<PatchRow>
}

/** What `patchHistory` adds to a document whose fields are `T`. */
export interface PatchedDocument<T = Record<string, unknown>> {
  readonly patches: Model<PatchRow>
  /** The document's values, without its `_id`, timestamps and version key. */
  data(): Partial<Omit<T, '_id'>>
  /** Brings back the state after a patch, sets `data` on top, and saves unless `save` is false. */
  rollback<This>(this: This, patchId: Types.ObjectId | string, data?: Partial<T> | null, save?: boolean): Promise<This>
}

/** The type of a model, such as one from an inferred schema, with the members of `patchHistory`. */
export type WithPatchHistory<M extends AnyModel> = ExtendedModel<
  M,
  { statics: PatchedModel; methods: PatchedDocument<FieldsOf<M>> }
>
