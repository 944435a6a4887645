import { applicationsOfPlugin } from '@goosetrail/core/internal'
import { is } from '@goosetrail/core/kit'
import type { Schema } from 'mongoose'
import { pathsOf } from './options.js'

// The plugin can reach one schema several times. An application that brings a key stands alone, as settings of
// another could change how its stored values are opened or found. One without a key adds to another.

type Plugin = (schema: Schema, options: never) => void

export const bringsKey = (options: unknown): boolean => 'secret' in Object(options) || 'keys' in Object(options)

/** Applications with different fields stand side by side. */
export function fieldsKey(options: unknown): string | undefined {
  const { fields } = Object(options)
  return is.strings.accepts(fields) ? pathsOf(fields).join() : undefined
}

/** The options of the application that lends its key to one that has none. A global one may be yet to run. */
export function lenderOf(schema: Schema, plugin: Plugin): unknown {
  const { applied, global } = applicationsOfPlugin(schema, plugin)
  return applied.findLast(bringsKey) ?? global.findLast(bringsKey)
}

/** The options to set up with: the schema's own if they have a key, and of two global ones the first to arrive. */
export function effectiveOptions<Options>(schema: Schema, plugin: Plugin, merged: Options, own: unknown): Options {
  if (own !== undefined) return bringsKey(own) ? (own as Options) : merged
  const { applied } = applicationsOfPlugin(schema, plugin)
  return (applied.find((each) => bringsKey(each) && fieldsKey(each) === fieldsKey(merged)) as Options) ?? merged
}
