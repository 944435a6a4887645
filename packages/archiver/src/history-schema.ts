import type { AnyModel, AnySchema } from '@goosetrail/core'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { RESERVED } from './row.js'

interface PathType {
  readonly instance: string
  readonly options: Doc
  readonly schema?: AnySchema
  readonly getEmbeddedSchemaType?: () => PathType | undefined
}

const READ_OPTIONS = ['ref', 'refPath', 'select', 'get', 'alias']
const OPTIONS = {
  strict: false,
  strictQuery: false,
  minimize: false,
  validateBeforeSave: false,
  suppressReservedKeysWarning: true,
} as const

const isReserved = (path: string) => RESERVED.includes(path.split('.')[0] as string)

/** How a path is read, without the defaults, validators, hooks and indexes that would alter or refuse a row. */
function definitionOf(model: AnyModel, path: PathType | undefined, above: readonly AnySchema[]): Doc {
  const { Schema } = model.base
  if (!path) return { type: Schema.Types.Mixed }
  const reading = Object.fromEntries(
    READ_OPTIONS.flatMap((key) => (path.options[key] !== undefined ? [[key, path.options[key]]] : [])),
  )
  if ([reading.alias].flat().some((alias) => typeof alias === 'string' && isReserved(alias))) delete reading.alias
  const inner = () => definitionOf(model, path.getEmbeddedSchemaType?.(), above)
  const child = (schema: AnySchema) =>
    above.includes(schema)
      ? Schema.Types.Mixed
      : new Schema(pathsOf(model, schema, above) as never, { ...OPTIONS, _id: false })

  if (path.instance === 'Array')
    return { ...reading, type: [path.schema ? child(path.schema) : inner()], default: undefined }
  if (path.instance === 'Map') return { ...reading, type: Map, of: inner().type }
  if (path.schema) return { ...reading, type: child(path.schema) }
  return {
    ...reading,
    type: (Schema.Types as Doc)[path.instance === 'Union' ? 'Mixed' : path.instance] ?? Schema.Types.Mixed,
  }
}

function pathsOf(model: AnyModel, schema: AnySchema, above: readonly AnySchema[]): Doc {
  const paths = Object.entries(schema.paths).filter(([name]) => !name.includes('$*'))
  const definitions = Object.fromEntries(
    paths.map(([name, path]) => [name, definitionOf(model, path as PathType, [...above, schema])]),
  )
  // Mongoose gives a discriminator key `select: true`, which it would refuse in the definition of a map.
  if (above.length > 0 && schema.discriminators) delete definitions[schema.get('discriminatorKey') as string]?.select
  return definitions
}

const namesReserved = (value: unknown): boolean =>
  Array.isArray(value)
    ? value.some(namesReserved)
    : isDoc(value) && Object.entries(value).some(([key, inner]) => isReserved(key) || namesReserved(inner))

/** The schema of `<Model>History`. It only serves readers, callbacks and indexes: rows are written through the driver. */
export function historySchema(model: AnyModel): AnySchema {
  const { Schema } = model.base
  const { Mixed, ObjectId } = Schema.Types
  const { _id = { type: Mixed }, ...paths } = pathsOf(model, model.schema, []) as Record<string, Doc>
  const schema = new Schema(
    {
      ...Object.fromEntries(Object.entries(paths).filter(([name]) => !isReserved(name))),
      // An update's row has a new ObjectId, whatever the type of the document's id.
      _id: _id.type === ObjectId ? { type: ObjectId, auto: true } : Mixed,
      origin: typeof _id.type === 'function' ? _id.type : Mixed,
      version: Number,
      archived: { at: Date, by: ObjectId },
      deleted: { at: Date, by: ObjectId },
      __archive: Mixed,
      __source: { type: Mixed, select: false },
    } as never,
    OPTIONS,
  )

  for (const [fields, options] of model.schema.indexes()) {
    const loses = options.unique || options.expireAfterSeconds !== undefined || options.expires !== undefined
    if (!loses && !namesReserved([fields, options.partialFilterExpression])) schema.index({ ...fields }, { ...options })
  }
  return schema.index({ origin: 1, version: 1 }).index({ '__archive.pending': 1 }, { sparse: true })
}
