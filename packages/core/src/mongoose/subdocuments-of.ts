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
  /** Set if the schema is one that holds this place: the prefix of that one's paths. The walk ends here. */
  readonly repeats: string | undefined
}

function holders(type: TypeInternals | undefined): TypeInternals[] {
  if (!type) return []
  if (type.schema) return [type]
  return type.schemaTypes?.flatMap(holders) ?? holders(type.embeddedSchemaType ?? type.caster)
}

/** Each place at which a schema holds subdocuments, at any depth, once for each schema that they can have. */
export function* subdocumentsOf(
  schema: SchemaInternals,
  above: ReadonlyMap<SchemaInternals, string> = new Map([[schema, '']]),
): Generator<Subdocument> {
  for (const [key, type] of Object.entries(schema.paths)) {
    const path = `${above.get(schema)}${key}`
    for (const holder of holders(type as TypeInternals)) {
      const own = holder.schema as SchemaInternals
      const { prototype } = holder.Constructor ?? holder.caster ?? {}
      for (const child of [own, ...Object.values(own.discriminators ?? {})]) {
        const repeats = above.get(child)
        yield { path, schema: child, prototype, repeats }
        if (repeats === undefined) yield* subdocumentsOf(child, new Map(above).set(child, `${path}.`))
      }
    }
  }
}
