import { isIndex } from '../../1-values/doc.js'
import type { PluginSet } from '../../2-contract/plugin-set.js'
import { type AnyModel, modelInternals, type SchemaInternals } from '../internals/internals.js'
import { type IsSensitive, redact } from '../internals/redact.js'
import { wrapMethod } from '../internals/wrap-method.js'
import { elementOf, firstVisits, subdocumentsOf } from '../schemas/walk-schema.js'

// Mongoose's errors quote values. Hooks can be switched off, so the methods that hand errors out are wrapped instead.

const ON_DOCUMENTS = ['invalidate', 'validate', '$validate', 'validateSync']
const ON_SAVES = ['save', '$save']
const ON_MODELS = ['insertMany', 'bulkWrite', 'bulkSave', 'validate', 'castObject', 'buildBulkWriteOperations']
const ON_QUERIES = ['exec', 'cast', '_castUpdate', 'validate', 'error']

function redactIn(outcome: unknown, isSensitive: IsSensitive): void {
  if (outcome instanceof Error) redact(outcome, isSensitive)
  // An unordered batch lists the errors of its invalid items in its result.
  const listed = (outcome as { mongoose?: { validationErrors?: unknown } } | null)?.mongoose?.validationErrors
  if (Array.isArray(listed)) for (const error of listed) redact(error, isSensitive)
}

function guard(holder: object, names: readonly string[], isSensitive: IsSensitive): void {
  const pass = (result: unknown) => {
    redactIn(result, isSensitive)
    return result
  }
  const fail = (error: unknown) => {
    throw pass(error)
  }
  for (const name of names) {
    wrapMethod<unknown, unknown>(holder, name, 'redaction', (self, original, args) => {
      // `Query#error` takes an error that a cursor will hand out.
      if (name === 'error') pass(args[0])
      try {
        const result = Reflect.apply(original, self, args)
        return result instanceof Promise ? result.then(pass, fail) : pass(result)
      } catch (error) {
        return fail(error)
      }
    })
  }
}

/** Keeps the values of secret paths out of the cast, validation, not-found and bulk errors of a model. */
export function redactErrors(model: AnyModel, plugins: PluginSet): void {
  const { schema, prototype, Query } = modelInternals(model)
  const within = (prefix: string) => (path: string) =>
    plugins.touchesSecret(`${prefix}${path}`.split('.').filter(Boolean))
  const exactly = within('')
  const isFirst = firstVisits()
  const subdocuments = [
    ...subdocumentsOf(schema, (subdocument) =>
      plugins.isSecret(subdocument.path.split('.')) ? isFirst(subdocument) : exactly(subdocument.path),
    ),
  ]
  // An error from casting a query or an update may name a path as the subdocument's own schema does.
  const loosely = (path: string) => {
    const [first = ''] = path.split('.')
    const declares = ({ paths, nested }: SchemaInternals) => Object.hasOwn(paths, first) || Object.hasOwn(nested, first)
    if (exactly(path) || isIndex(first)) return true
    return first !== '_id' && subdocuments.some((each) => declares(each.schema) && exactly(`${each.path}.${path}`))
  }

  guard(prototype, [...ON_DOCUMENTS, ...ON_SAVES], exactly)
  guard(model, ON_MODELS, loosely)
  guard(Query.prototype, ON_QUERIES, loosely)
  // An array casts what is pushed to it at once, and throws.
  for (const { path, schema: holder } of [{ path: '', schema }, ...subdocuments]) {
    for (const [key, type] of Object.entries(holder.paths)) {
      if (!plugins.isSecret(`${path}.${key}`.split('.').filter(Boolean))) continue
      for (let inner = elementOf(type); inner; inner = elementOf(inner)) guard(inner, ['applySetters'], () => true)
    }
  }
  for (const { path, prototype } of subdocuments) {
    if (prototype && exactly(path)) guard(prototype, ON_DOCUMENTS, within(`${path}.`))
  }
}
