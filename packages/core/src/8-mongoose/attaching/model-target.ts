import type { ClientSession, Connection, Document } from 'mongoose'
import type { Doc } from '../../1-values/doc.js'
import type { Operation } from '../../2-contract/operation.js'
import type { Stages } from '../../2-contract/stages.js'
import type { SideCollection, SideDeclaration, Target, VisitRow } from '../../2-contract/target.js'
import type { RecordedHistory } from '../../7-history/recorded-history.js'
import type { Trash } from '../../7-history/trash.js'
import type { AnyModel, AnySchema } from '../internals/internals.js'

export interface SideModelOptions extends SideDeclaration {
  readonly modelName: string
  /** The collection's name. */
  readonly name: string
  /** Declares the indexes, and types the rows for readers. Make it with `target.model.base.Schema`. */
  readonly schema: AnySchema
  /** Default: the model's own. */
  readonly connection?: Connection | undefined
  /** Lets the application have a model named `modelName` too, as a global plugin must. Default: false. */
  readonly givesWay?: boolean | undefined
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
 * Makes a plugin's stages for one model. `at` is empty, unless the plugin was applied to a subdocument's schema:
 * then it is the dotted path to that subdocument, without array positions, and with `$*` for the keys of a map.
 */
export type MakeStages = (target: ModelTarget, at: string) => ModelStages

/** Runs one of a plugin's jobs on a model. It takes, and checks, the options of the accessor's method of that name. */
export type Job = (model: AnyModel, options: never) => Promise<unknown>

/** The stages of a plugin on a Mongoose model. */
export interface ModelStages extends Stages<ClientSession> {
  /** Called for each model that the plugin serves: the one it was made for, and each discriminator of that. */
  attach?(model: AnyModel): void
  /** What `accessorsOf` returns for this plugin. */
  readonly accessor?: unknown
  /** For a recorder: where its rows are. */
  readonly history?: RecordedHistory
  /** For a plugin that hides deleted documents: how it does so. */
  readonly trash?: Trash
  /** The plugin's long jobs by name, such as `verify` or `prune`, for tools that run them on any model. */
  readonly jobs?: Readonly<Record<string, Job>>
}
