import type { Model } from 'mongoose'
import type { AnyModel } from '../internals/internals.js'

/** What a plugin adds to a model's type. */
interface Members {
  readonly statics?: object
  /** Stored fields, which filters and lean results have too. */
  readonly fields?: object
  /** Methods and other members of documents. */
  readonly methods?: object
  /** Query helpers. */
  readonly helpers?: object
}

type Part<Added, Name extends keyof Members> = Added extends Record<Name, infer Given> ? Given : unknown

/** A model's documents as plain objects. */
export type FieldsOf<M extends AnyModel> = ReturnType<M['castObject']>

type Counting<M extends AnyModel> = ReturnType<M['countDocuments']>

/** It comes before `M` in the intersection, so that its overloads are the ones that a call picks. */
type Overloads<M extends AnyModel, Added> = Part<Added, 'statics'> &
  Model<
    FieldsOf<M> & Part<Added, 'fields'>,
    Omit<Counting<M>, keyof Counting<Model<unknown>>> & Part<Added, 'helpers'>,
    object,
    object,
    ReturnType<M['hydrate']> & Part<Added, 'fields'> & Part<Added, 'methods'>
  >

interface Extended<Added> {
  /** Only in the type. It carries one plugin's members over to the next `ExtendedModel`. */
  readonly '~members': Added
}

/**
 * The type of the model `M` with a plugin's members. It keeps the statics, methods, virtuals and query helpers that `M`
 * has, so it serves a model whose type Mongoose has inferred, and one plugin's can be laid over another's.
 */
export type ExtendedModel<M extends AnyModel, Added extends Members> = Overloads<
  M,
  Added & (M extends Extended<infer Earlier> ? Earlier : unknown)
> &
  M &
  Extended<Added>
