import { isDeepStrictEqual } from 'node:util'
import type { Doc } from '../../1-values/doc.js'
import type { MakeStages, ModelStages } from '../attaching/model-target.js'
import type { SchemaInternals } from '../internals/internals.js'

// What is known of a schema lives in its statics, which survive `clone`, `add`, `omit` and discriminators.

const PLUGIN = '$goosetrail:'
export const SETTINGS = '$goosetrailSettings'
export const SIDE_MODEL = '$goosetrailSide'

/** A plugin that has been set up on a schema, with the options of all its applications merged. */
export interface Registration {
  readonly name: string
  /** The name, and what sets this registration apart from others of the same plugin. */
  readonly key: string
  readonly options: unknown
  /** Whether a global application went into it. */
  readonly global: boolean
  readonly stages: ModelStages | MakeStages
  /** The indexes that the plugin has added to the schema. */
  readonly indexes: readonly (readonly [fields: Doc, options?: Doc])[]
  /** The names of the document methods that it has added. */
  readonly methods: readonly string[]
  /** Whether it also runs on the models that hold this schema as a subdocument's. */
  readonly runsOnHolders: boolean
  /** Whether it has stages of its own for this discriminator of the schema. */
  readonly spreads: (discriminator: SchemaInternals) => boolean
  /** On a holder: the path to the subdocument whose schema has the plugin. */
  readonly at?: string
}

export function setStatic(schema: SchemaInternals, name: string, value: unknown): void {
  schema.statics[name] = () => value
}

export const getStatic = <T>(schema: SchemaInternals, name: string): T | undefined =>
  (schema.statics[name] as (() => T) | undefined)?.()

/** The values of the statics whose names have this prefix, by name. */
export function staticsFrom<T>(schema: SchemaInternals, prefix: string): T[] {
  const names = Object.keys(schema.statics).filter((name) => name.startsWith(prefix))
  return names.sort().map((name) => getStatic(schema, name) as T)
}

export const register = (schema: SchemaInternals, registration: Registration): void =>
  setStatic(schema, PLUGIN + registration.key, registration)

export const registrationOf = (schema: SchemaInternals, key: string) => getStatic<Registration>(schema, PLUGIN + key)

export const registrationsOf = (schema: SchemaInternals) => staticsFrom<Registration>(schema, PLUGIN)

/** Whether two registrations are alike, as a discriminator's is that it has inherited from its base. */
export const isSameRegistration = (a: Registration, b: Registration): boolean =>
  a.key === b.key && (a.stages === b.stages || isDeepStrictEqual(a.options, b.options))
