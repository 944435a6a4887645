import type { SchemaType } from 'mongoose'
import type { Doc } from '../../1-values/doc.js'
import type { SchemaInternals } from '../internals/internals.js'

// The one file that knows how Mongoose nests schemas: subdocuments, arrays, maps, unions and discriminators.

interface TypeInternals {
  readonly schema?: SchemaInternals
  /** Of an array: the type of its elements. Mongoose 8 calls it `caster`, and there it is a subdocument's class too. */
  readonly embeddedSchemaType?: TypeInternals
  readonly $embeddedSchemaType?: TypeInternals
  readonly caster?: TypeInternals & { readonly prototype?: Doc }
  readonly Constructor?: { readonly prototype: Doc }
  /** Of an array of subdocuments: the options that were given for its elements. */
  readonly schemaOptions?: Doc
  /** Of a union: its members. */
  readonly schemaTypes?: readonly TypeInternals[]
  /** Of a map: the type of its values. */
  readonly $__schemaType?: TypeInternals
}

/** The type of an array's elements. For an array of subdocuments, ask `subschemasOf` first. */
export function elementOf(type: object): SchemaType | undefined {
  const { embeddedSchemaType, caster } = type as TypeInternals
  return (embeddedSchemaType ?? caster) as SchemaType | undefined
}

/** The type of a map's values. */
export const mapValueOf = (type: SchemaType) => (type as TypeInternals).$__schemaType as SchemaType | undefined

/** An option of a path, given on the path itself or on the elements of its array. */
export function optionOf(type: SchemaType | undefined, name: string): unknown {
  if (!type) return undefined
  const { schemaOptions, $embeddedSchemaType } = type as TypeInternals
  return (
    type.options?.[name] ??
    schemaOptions?.[name] ??
    optionOf(($embeddedSchemaType as SchemaType | undefined) ?? elementOf(type), name)
  )
}

/** The types that a value of this type may consist of: an array's elements, or a union's members. */
export const partsOf = (type: SchemaType): SchemaType[] =>
  ((type as TypeInternals).schemaTypes as SchemaType[] | undefined) ??
  (type.schema ? [] : [elementOf(type) ?? []].flat())

/** A schema, and those of its discriminators. */
export const variantsOf = (schema: SchemaInternals): SchemaInternals[] => [
  schema,
  ...Object.values(schema.discriminators ?? {}),
]

/** The schema of a document's own discriminator, or else the base. */
export const variantFor = (base: SchemaInternals, document: Doc): SchemaInternals =>
  variantsOf(base).findLast(({ discriminatorMapping: own }) => own && document[own.key] === own.value) ?? base

/** The schemas of the subdocuments that a path holds, also within arrays and unions. A map has them at its `$*` path. */
export const subschemasOf = (type: SchemaType): SchemaInternals[] =>
  holders(type as TypeInternals).flatMap((holder) => variantsOf(holder.schema as SchemaInternals))

/** The class of the subdocuments at one path. */
export interface SubdocumentClass {
  schema?: SchemaInternals
  readonly discriminators?: Record<string, SubdocumentClass>
  readonly prototype: { readonly $__schema: SchemaInternals; $__setSchema(schema: SchemaInternals): void }
}

/** Each of Mongoose's types at one path that refers to a subdocument's schema, with the class that it makes. */
export function subdocumentTypesOf(
  type: object,
): { type: { schema: SchemaInternals }; subdocument: SubdocumentClass | undefined }[] {
  return holders(type as TypeInternals).flatMap((holder) =>
    [holder, holder.embeddedSchemaType, holder.$embeddedSchemaType]
      .filter((each) => each?.schema)
      .map((each) => ({
        type: each as { schema: SchemaInternals },
        subdocument: (holder.Constructor ?? holder.caster) as SubdocumentClass | undefined,
      })),
  )
}

export interface Subdocument {
  /** Dotted, without array positions, and with `$*` for the keys of a map. */
  readonly path: string
  readonly schema: SchemaInternals
  /** The prototype of the documents there. */
  readonly prototype: Doc | undefined
  /** Whether the schema is one of those that hold this subdocument. The walk ends here. */
  readonly repeats: boolean
}

function holders(type: TypeInternals | undefined): TypeInternals[] {
  if (!type) return []
  if (type.schema) return [type]
  return type.schemaTypes?.flatMap(holders) ?? holders(type.embeddedSchemaType ?? type.caster)
}

/** Lets a walk into each schema once. Schemas that hold one another have far too many paths to walk them all. */
export function firstVisits(): (subdocument: Subdocument) => boolean {
  const seen = new Set<SchemaInternals>()
  return ({ schema }) => !seen.has(schema) && Boolean(seen.add(schema))
}

/** The paths at which a schema holds subdocuments, once for each schema that they can have, as deep as `enters` lets. */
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
      for (const child of variantsOf(own)) {
        const subdocument = { path: prefix + key, schema: child, prototype, repeats: above.includes(child) }
        yield subdocument
        if (!subdocument.repeats && enters(subdocument))
          yield* subdocumentsOf(child, enters, `${subdocument.path}.`, [...above, child])
      }
    }
  }
}

/** A path that a schema declares. */
export interface Field {
  /** Dotted from the model's root, without array positions, and with `$*` for the keys of a map. */
  readonly path: string
  readonly type: SchemaType
  /** The innermost schema, which has the path under `key`. */
  readonly owner: SchemaInternals
  readonly key: string
}

/** The paths of a schema, its discriminators and its subdocuments. `enters` limits the walk, as for `subdocumentsOf`. */
export function* fieldsOf(schema: SchemaInternals, enters = firstVisits()): Generator<Field> {
  for (const root of variantsOf(schema)) {
    const inner = [...subdocumentsOf(root, enters)].filter(({ repeats }) => !repeats)
    for (const { path: prefix, schema: owner } of [{ path: '', schema: root }, ...inner]) {
      for (const [key, type] of Object.entries(owner.paths))
        yield { path: prefix ? `${prefix}.${key}` : key, type, owner, key }
    }
  }
}
