import { isDeepStrictEqual } from 'node:util'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { SchemaInternals } from './internals.js'
import type { MakeStages, ModelStages } from './model-target.js'

// What is known of a schema lives in its statics, which survive `clone`, `add`, `omit` and discriminators.

const PLUGIN = '$goosetrail:'
export const SETTINGS = '$goosetrailSettings'
export const SIDE_MODEL = '$goosetrailSide'

/** One application of a plugin to a schema. */
export interface Registration {
  readonly name: string
  /** The name, and what sets this application apart from others of the same plugin. */
  readonly key: string
  readonly options: unknown
  /** Undefined if a global plugin passed over the schema because it is a subdocument's. */
  readonly stages: ModelStages | MakeStages | undefined
  /** Whether it also runs on the models that hold this schema as a subdocument's. */
  readonly lifts?: boolean
  /** Whether it has stages of its own for this discriminator of the schema. */
  readonly spreads?: (discriminator: SchemaInternals) => boolean
  /** The path to the subdocument that it was lifted from. */
  readonly at?: string
}

export function setStatic(schema: SchemaInternals, name: string, value: unknown): void {
  schema.statics[name] = () => value
}

export const getStatic = <T>(schema: SchemaInternals, name: string): T | undefined =>
  (schema.statics[name] as (() => T) | undefined)?.()

export const register = (schema: SchemaInternals, registration: Registration): void =>
  setStatic(schema, PLUGIN + registration.key, registration)

export function registrationsOf(schema: SchemaInternals): Registration[] {
  const names = Object.keys(schema.statics).filter((name) => name.startsWith(PLUGIN))
  return names.sort().map((name) => getStatic(schema, name) as Registration)
}

/** A second application with the same options, or with none, adds nothing. Any other would be silently lost. */
export function checkRepeat(first: Registration, options: unknown): void {
  if (options === undefined || isDeepStrictEqual(first.options ?? {}, options)) return
  throw new GoosetrailError(
    'PLUGIN_CONFLICT',
    `${first.name} is applied twice to one schema, or to a schema and its discriminator, with different options. Apply it once.`,
  )
}
