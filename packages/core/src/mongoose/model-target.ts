import type { ClientSession, Connection, Document } from 'mongoose'
import type { Operation } from '../operations/operation.js'
import type { Stages } from '../plugins/stages.js'
import type { SideCollection, SideDeclaration, VisitRow } from '../record/side-collection.js'
import type { Target } from '../target/target.js'
import type { Doc } from '../values/doc.js'
import type { AnyModel, AnySchema } from './internals.js'

export interface SideModelOptions extends SideDeclaration {
  readonly modelName: string
  /** The collection's name. */
  readonly name: string
  /** Declares the indexes, and types the rows for readers. Make it with `target.model.base.Schema`. */
  readonly schema: AnySchema
  /** Default: the model's own. */
  readonly connection?: Connection | undefined
}

/** A model's collection with its plugins. */
export interface ModelTarget extends Target {
  readonly model: AnyModel
  /** For a discriminator, the target of its base model. */
  readonly base: ModelTarget | undefined
  /** Declares a collection of rows, and compiles a model for it that Goosetrail's plugins leave alone. */
  sideCollection(options: SideModelOptions): SideCollection & { readonly model: AnyModel }
  /** Puts stored values on a document's top-level fields as loading would: cast, with no setter, not marked modified. */
  load(document: Document, values: Doc): void
  /** A stored document with each value that plugins keep inside it passed through `map`. */
  readonly visit: VisitRow
  /** Reads BSON as the driver would for this operation, or in exact form if there is none. */
  deserialize(bytes: Uint8Array, operation?: Operation): Doc
}

/**
 * Makes a plugin's stages for one model. `at` is empty, unless the plugin was lifted from a subdocument's schema:
 * then it is the dotted path to that subdocument, without array positions, and with `$*` for the keys of a map.
 */
export type MakeStages = (target: ModelTarget, at: string) => ModelStages

/** The stages of a plugin on a Mongoose model. */
export interface ModelStages extends Stages<ClientSession> {
  /** Called for each model that the plugin serves: the one it was made for, and each discriminator of that. */
  attach?(model: AnyModel): void
  /** What `accessorsOf` returns for this plugin. */
  readonly accessor?: unknown
}
