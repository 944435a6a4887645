import type { Doc } from '../values/doc.js'
import type { SchemaInternals } from './internals.js'

interface TypeInternals {
  readonly schema?: SchemaInternals
  /** Of an array: the type of its elements. Mongoose 8 calls it `caster`, and there it is a subdocument's class too. */
  readonly embeddedSchemaType?: TypeInternals
  readonly caster?: TypeInternals & { readonly prototype?: Doc }
  readonly Constructor?: { readonly prototype: Doc }
  /** Of a union: its members. */
  readonly schemaTypes?: readonly TypeInternals[]
}

export interface Subdocument {
  /** Dotted, without array positions, and with `$*` for the keys of a map. */
  readonly path: string
  readonly schema: SchemaInternals
  /** The prototype of the documents there. */
  readonly prototype: Doc | undefined
  /** Whether the schema is one of those that hold this place. The walk ends here. */
  readonly repeats: boolean
}

function holders(type: TypeInternals | undefined): TypeInternals[] {
  if (!type) return []
  if (type.schema) return [type]
  return type.schemaTypes?.flatMap(holders) ?? holders(type.embeddedSchemaType ?? type.caster)
}

/** Lets a walk into each schema once. Schemas that hold one another have far too many paths to walk them all. */
export function firstVisits(): (place: Subdocument) => boolean {
  const seen = new Set<SchemaInternals>()
  return ({ schema }) => !seen.has(schema) && Boolean(seen.add(schema))
}

/** The places at which a schema holds subdocuments, once for each schema that they can have, as deep as `enters` lets. */
export function* subdocumentsOf(
  schema: SchemaInternals,
  enters = firstVisits(),
  prefix = '',
  above: readonly SchemaInternals[] = [schema],
): Generator<Subdocument> {
  for (const [key, type] of Object.entries(schema.paths)) {
    for (const holder of holders(type as TypeInternals)) {
      const own = holder.schema as SchemaInternals
      const { prototype } = holder.Constructor ?? holder.caster ?? {}
      for (const child of [own, ...Object.values(own.discriminators ?? {})]) {
        const place = { path: prefix + key, schema: child, prototype, repeats: above.includes(child) }
        yield place
        if (!place.repeats && enters(place)) yield* subdocumentsOf(child, enters, `${place.path}.`, [...above, child])
      }
    }
  }
}
