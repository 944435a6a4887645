import { type AnyModel, type FieldsOf, GoosetrailError } from '@goosetrail/core'
import type { HydratedDocument, Model } from 'mongoose'
import type { DocumentGit, ModelGit } from './repository.js'

interface HasGit<M extends AnyModel> {
  readonly $git: DocumentGit<Committed<M>>
}

type Committed<M extends AnyModel> = ReturnType<M['hydrate']> & HydratedDocument<FieldsOf<M>> & HasGit<M>

/** A model, typed with `$git` on itself and on its documents. */
export type CommittableModel<M extends AnyModel = AnyModel> = Model<FieldsOf<M>, object, object, object, Committed<M>> &
  Omit<M, keyof AnyModel> & { $git(): ModelGit<Committed<M>> }

/** Returns the same model, typed with `$git`. */
export function committable<M extends AnyModel>(model: M): CommittableModel<M> {
  if ('$git' in Object(model?.prototype)) return model as never
  const advice = 'Apply the git plugin to the schema before the model is compiled.'
  throw new GoosetrailError('PLUGIN_MISSING', `model is missing the '$git' virtual. ${advice}`)
}
