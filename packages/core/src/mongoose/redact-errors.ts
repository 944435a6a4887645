import { type IsSensitive, redact } from '../errors/redact.js'
import { touchesSecret } from '../stages/secrets.js'
import type { Engine } from '../target/engine.js'
import { type Doc, isIndex } from '../values/doc.js'
import { type AnyModel, modelInternals, type SchemaInternals } from './internals.js'
import { firstVisits, subdocumentsOf } from './subdocuments-of.js'

// Mongoose's errors quote values. Hooks can be switched off, so the methods that hand errors out are wrapped instead.

const redacts = Symbol.for('goosetrail.redacts')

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

function guard(holder: Doc, names: readonly string[], isSensitive: IsSensitive): void {
  const pass = (result: unknown) => {
    redactIn(result, isSensitive)
    return result
  }
  const fail = (error: unknown) => {
    throw pass(error)
  }
  for (const name of names) {
    const original = holder[name]
    const own = Object.hasOwn(holder, name)
    if (typeof original !== 'function' || (own && redacts in original)) continue
    function redacting(this: unknown, ...args: unknown[]) {
      // `Query#error` takes an error that a cursor will hand out.
      if (name === 'error') pass(args[0])
      try {
        const result = Reflect.apply(own ? original : Object.getPrototypeOf(holder)[name], this, args)
        return result instanceof Promise ? result.then(pass, fail) : pass(result)
      } catch (error) {
        return fail(error)
      }
    }
    const enumerable = Object.prototype.propertyIsEnumerable.call(holder, name)
    const value = Object.assign(redacting, original, { [redacts]: true })
    Object.defineProperty(holder, name, { value, enumerable, writable: true, configurable: true })
  }
}

/** The type of an array's elements. Mongoose 8 calls it `caster`. */
const elementsOf = (type: unknown) => ((type as Doc).embeddedSchemaType ?? (type as Doc).caster) as Doc | undefined

/** Keeps the values of secret paths out of the cast, validation, not-found and bulk errors of a model. */
export function redactErrors(model: AnyModel, engine: Engine): void {
  const { schema, prototype, Query } = modelInternals(model)
  const within = (prefix: string) => (path: string) =>
    touchesSecret(engine, `${prefix}${path}`.split('.').filter(Boolean))
  const exactly = within('')
  const isFirst = firstVisits()
  const subdocuments = [
    ...subdocumentsOf(schema, (place) =>
      engine.isSecret(place.path.split('.')) ? isFirst(place) : exactly(place.path),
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
  guard(model as unknown as Doc, ON_MODELS, loosely)
  guard(Query.prototype, ON_QUERIES, loosely)
  // An array casts what is pushed to it at once, and throws.
  for (const { path, schema: holder } of [{ path: '', schema }, ...subdocuments]) {
    for (const [key, type] of Object.entries(holder.paths)) {
      if (!engine.isSecret(`${path}.${key}`.split('.').filter(Boolean))) continue
      for (let inner = elementsOf(type); inner; inner = elementsOf(inner)) guard(inner, ['applySetters'], () => true)
    }
  }
  for (const { path, prototype } of subdocuments) {
    if (prototype && exactly(path)) guard(prototype, ON_DOCUMENTS, within(`${path}.`))
  }
}
