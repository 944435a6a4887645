import type { AnySchema } from '@goosetrail/core'
import { schemaTypeAt } from './changes/schema-type.js'
import type { PluginOptions, TrackedField } from './options.js'

function pathsOf(fields: readonly TrackedField[] = [], prefix = ''): string[] {
  return fields.flatMap(({ value, arrayKey, valueField, contextFields, trackedFields }) => {
    const path = prefix + value
    const { doc = [], item = [] } = (Array.isArray(contextFields) ? { doc: contextFields } : { ...contextFields }) as {
      doc?: string[]
      item?: string[]
    }
    // A field inside a keyed array takes `item` from the object that holds it.
    const ofItem = item.map((name) => (arrayKey ? `${path}.${name}` : prefix + name))
    const inner = [arrayKey, valueField].flatMap((name) => (name ? `${path}.${name}` : []))
    return [path, ...doc, ...ofItem, ...inner, ...pathsOf(trackedFields, `${path}.`)]
  })
}

/** The paths in the options that a strict schema does not have, and so will never store. */
export function missingPaths(schema: AnySchema, options: PluginOptions): string[] {
  if (schema.get('strict') === false) return []
  const { trackedFields, contextFields = [], modelKeyId, softDelete, redact = [] } = options
  const literal = redact.filter((path) => !/[$*/]/.test(path))
  const named = [...pathsOf(trackedFields), ...contextFields, ...literal, modelKeyId, softDelete?.field]
  return [...new Set(named)].filter((path) => path && !schemaTypeAt(schema, path.split('.'))) as string[]
}
