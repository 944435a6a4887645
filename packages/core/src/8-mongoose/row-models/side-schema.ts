import { watchCompiler } from '../applying/before-compile.js'
import { type AnySchema, schemaInternals } from '../internals/internals.js'
import { markSideSchema } from './side-plugins.js'

/**
 * Keeps Goosetrail's plugins, and the application's global ones, from reshaping a schema of rows.
 * `target.sideCollection` does this itself.
 */
export function asSideSchema<Schema extends AnySchema>(schema: Schema): Schema {
  markSideSchema(schemaInternals(schema))
  watchCompiler(schemaInternals(schema))
  return schema
}
