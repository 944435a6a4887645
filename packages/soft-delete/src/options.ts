import { type AnyModel, GoosetrailError, type PathOf } from '@goosetrail/core'
import { checkOptions, type Doc, is, isDoc } from '@goosetrail/core/kit'
import { DELETED, type Flag, flagOf } from './flag/flag.js'

/** Documents that are deleted along with the one that they refer to. */
export interface CascadeRule<Dependant = unknown> {
  /** The dependants' model, or its name on the same connection. It needs `softDelete` too. */
  readonly model: string | AnyModel
  /** The dependants' path that holds the `_id` of the deleted document. */
  readonly foreignField: PathOf<Dependant>
}

/** With the documents' type as `T`, a path that they lack is a compile error. */
export interface SoftDeleteOptions<T = unknown> {
  /** Renames the flag. Default: `'deleted'`. */
  deleted?: boolean | { field?: string }
  /** Stores when a document was deleted. */
  deletedAt?: boolean | { field?: string }
  /** Stores who deleted a document, as an ObjectId of the model `ref`. */
  deletedBy?: false | { field?: string; ref: string }
  /** Stores an id that the documents of one delete share. */
  deletionId?: boolean | { field?: string }
  /** With `'strict'`, live documents hold `false`. With `'$ne'`, the default, they lack the flag. */
  mode?: '$ne' | 'strict'
  /** Paths that are unique among live documents. An inner array is unique as a combination. */
  unique?: readonly (PathOf<T> | readonly PathOf<T>[])[]
  /** Dependants to delete under the same `deletionId`, which this turns on. */
  cascade?: readonly CascadeRule[]
}

const path = {
  expects: 'a path other than _id, with no part that is empty or starts with $',
  accepts: (value: unknown) =>
    typeof value === 'string' && /^[^$.][^.]*(\.[^$.][^.]*)*$/.test(value) && value !== '_id',
}
const isPaths = (value: unknown) => Array.isArray(value) && value.length > 0 && value.every(path.accepts)
const stamp = is.either(is.boolean, is.object)

const rules = {
  deleted: stamp,
  deletedAt: stamp,
  deletedBy: stamp,
  deletionId: stamp,
  mode: is.oneOf('$ne', 'strict'),
  unique: {
    expects: 'an array of paths, or of arrays of paths',
    accepts: (value: unknown) => Array.isArray(value) && value.every((key) => isPaths([key].flat())),
  },
  cascade: {
    expects: 'an array of { model, foreignField }',
    accepts: (value: unknown) =>
      Array.isArray(value) && value.every((rule) => isDoc(rule) && rule.model && rule.foreignField),
  },
}

const cascadeRules = {
  model: {
    expects: 'a model or its name',
    accepts: (value: unknown) => is.string.accepts(value) || (typeof value === 'function' && 'modelName' in value),
  },
  foreignField: is.string,
}

const invalid = (problem: string) => new GoosetrailError('INVALID_OPTION', `softDelete: ${problem}`)

/** Checks the options, and returns the flag that they describe. */
export function flagFrom(options: SoftDeleteOptions): Flag {
  checkOptions('softDelete', options, rules)
  for (const rule of options.cascade ?? []) checkOptions('softDelete, cascade', rule, cascadeRules)

  const pathOf = (name: 'deleted' | 'deletedAt' | 'deletedBy' | 'deletionId', isOn: unknown = options[name]) => {
    const given: Doc = typeof options[name] === 'object' ? options[name] : {}
    checkOptions(`softDelete, ${name}`, given, name === 'deletedBy' ? { field: path, ref: is.string } : { field: path })
    return isOn ? ((given.field ?? name) as string) : undefined
  }
  const fields = {
    field: pathOf('deleted', true) as string,
    at: pathOf('deletedAt'),
    by: pathOf('deletedBy'),
    id: pathOf('deletionId', Boolean(options.deletionId || options.cascade?.length)),
  }
  if (options.deletedBy && !options.deletedBy.ref) throw invalid('deletedBy.ref is required')
  const paths = Object.values(fields).filter(Boolean)
  if (new Set(paths).size < paths.length) throw invalid('two of its fields have one name. Give each its own.')

  const storesFalse = options.mode === 'strict'
  return flagOf(fields, { names: DELETED, storesFalse, usesNe: !storesFalse && !options.unique?.length })
}
