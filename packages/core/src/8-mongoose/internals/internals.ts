import type { Connection, Document, Model, Mongoose, Schema, SchemaType } from 'mongoose'
import type { Doc } from '../../1-values/doc.js'

// Everything that core relies on and Mongoose does not promise. `checkSeam` tests the parts that protect writes.

/** Any Mongoose model. Its type parameters are invariant, so only `any` admits them all. */
// biome-ignore lint/suspicious/noExplicitAny: see above
export type AnyModel = Model<any, any, any, any, any, any>

/** Any Mongoose schema. */
// biome-ignore lint/suspicious/noExplicitAny: as for AnyModel
export type AnySchema = Schema<any, any, any, any, any, any, any, any, any>

export interface CollectionInternals {
  readonly name: string
  readonly buffer: boolean
  _shouldBufferCommands(): boolean
  _getBufferTimeoutMS(): number
  addQueue(resume: () => void): void
  removeQueue(resume: () => void): boolean
}

export type PluginEntry = readonly [plugin: unknown, options?: unknown]

export interface MongooseInternals {
  readonly Mongoose: new () => MongooseInternals
  readonly Schema: new (definition: Doc, options: Doc) => SchemaInternals
  readonly Model: Doc
  readonly Query: { readonly prototype: Doc }
  readonly plugins: readonly PluginEntry[]
  readonly connections: readonly (Omit<Connection, 'plugins'> & { plugins?: PluginEntry[] })[]
  _applyPlugins(schema: SchemaInternals): void
}

export interface Hook {
  readonly fn: unknown
}

interface Hooks {
  readonly _pres: Map<string, Hook[]>
  readonly _posts: Map<string, Hook[]>
  clone(): Hooks
}

export interface SchemaInternals {
  readonly base: MongooseInternals
  /** The plugins that have been applied, with the running one last. */
  readonly plugins: readonly { readonly fn: unknown; readonly opts: unknown }[]
  readonly s: { readonly hooks: Hooks }
  readonly tree: Doc
  readonly methods: Doc
  readonly query: Doc
  readonly singleNestedPaths: Doc
  /** Set on a clone. */
  readonly $originalSchemaId?: number
  childSchemas: { schema: SchemaInternals; path?: string }[]
  _indexes: unknown[]
  readonly discriminators?: Record<string, SchemaInternals>
  statics: Doc
  options: Doc
  nested: Record<string, boolean>
  paths: Record<string, SchemaType & { schema?: SchemaInternals; $isMongooseDocumentArray?: boolean }>
  $timestamps?: { createdAt?: string | null; updatedAt?: string | null }
  $globalPluginsApplied?: boolean
  $connectionPluginsApplied?: boolean
  _baseSchema?: SchemaInternals
  _applyDiscriminators?: ReadonlyMap<string, unknown>
  discriminatorMapping?: { key: string; value: unknown; isRoot: boolean }
}

export interface ModelInternals {
  readonly modelName: string
  readonly db: Connection
  readonly base: Doc
  readonly schema: SchemaInternals
  readonly collection: CollectionInternals
  readonly prototype: Doc
  readonly Query: { new (...args: unknown[]): QueryInternals; prototype: Doc }
  $__collection: unknown
  /** The promise of `init()`, until the database is dropped. */
  $init?: unknown
}

export interface QueryInternals {
  model: AnyModel
  options: Doc
  mongooseCollection: unknown
}

export interface DocumentInternals extends Document {
  readonly $__: { saveOptions?: Doc | null }
  readonly $__schema: SchemaInternals
  readonly _doc: Doc
  readonly $isNew: boolean
  $__setValue(path: string, value: unknown): void
  $__getValue(path: string): unknown
}

export const mongooseOf = (connection: Connection) => (connection as unknown as { base: Mongoose }).base
export const modelInternals = (model: AnyModel) => model as unknown as ModelInternals
export const schemaInternals = (schema: AnySchema) => schema as unknown as SchemaInternals
