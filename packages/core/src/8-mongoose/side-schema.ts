import { type AnySchema, schemaInternals } from './internals.js'
import { SIDE_MODEL, setStatic } from './registrations.js'

/** Has Goosetrail's plugins, global ones too, leave a schema of rows alone. `target.sideCollection` does this itself. */
export function asSideSchema<Schema extends AnySchema>(schema: Schema): Schema {
  setStatic(schemaInternals(schema), SIDE_MODEL, true)
  return schema
}
