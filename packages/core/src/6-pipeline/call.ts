import { withPlainDocuments } from '../1-values/as-document.js'
import { type Doc, isDoc, without } from '../1-values/doc.js'
import { checkOptions, is } from '../1-values/options/check-options.js'
import { withoutWritesTo } from '../1-values/update-paths.js'
import { type Context, contextRules, currentScope } from '../2-contract/context.js'
import { traitsOf, type WriteMethod } from '../2-contract/methods.js'
import { warningForActor } from '../2-contract/object-actor.js'
import type { OperationOptions, Source, Trail, Update, Write } from '../2-contract/operation.js'
import { warningsForSkip } from '../2-contract/plugin-names.js'
import type { Engine } from './engine.js'

const trailRules = { ...contextRules, intent: is.string, unscoped: is.boolean, expect: is.anything }

/** The options that name fields or hold their values, which the stages must be able to look into. */
const DOCUMENT_OPTIONS = ['arrayFilters', 'projection', 'let']

/** What all the writes of one call share. */
export type Call = Pick<Write, 'method' | 'options' | 'source' | 'at' | 'context' | 'skip' | 'intent'>

/** The arguments of one write, named as in `bulkWrite`. */
export interface Statement {
  readonly filter?: Doc | undefined
  readonly update?: Update
  readonly document?: object
  readonly replacement?: object
}

export function optionsOf(given: Doc | undefined, source: Source | undefined): Pick<Call, 'options' | 'source'> {
  // Mongoose drops `trail` from the options of a save, and flattens it in those of a query.
  const trail = (source?.options.trail ?? given?.trail ?? undefined) as Trail | undefined
  checkOptions('trail', trail, trailRules)
  let options = trail ? { ...given, trail } : (given ?? {})
  for (const name of DOCUMENT_OPTIONS) {
    const plain = withPlainDocuments(options[name])
    if (plain !== options[name]) options = { ...options, [name]: plain }
  }
  return { options, source: source ?? { options: given ?? {} } }
}

/** Must run before anything is awaited, while the caller's context is still the current one. */
export function beginCall(engine: Engine, method: string, given: Doc | undefined, from: Source | undefined): Call {
  const { options, source } = optionsOf(given, from)
  const { context, skip } = currentScope(options.trail)
  for (const warning of warningsForSkip(skip)) engine.logWarning(warning)
  const ofActor = warningForActor(context.actor)
  if (ofActor) engine.logWarning(ofActor)
  // Copied now, so that a context that cannot be stored fails before the write does.
  const storable = engine.exactForm(context) as Context
  return { method, options, source, at: new Date(), context: storable, skip, intent: options.trail?.intent }
}

/** Whether the driver would take this statement. If not, it is left to the driver to say why. */
export function isWellFormed(method: WriteMethod, { filter = {}, update, document, replacement }: Statement): boolean {
  const { kind } = traitsOf(method)
  const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null
  const hasOperators = (value: unknown) => isObject(value) && Object.keys(value)[0]?.[0] === '$'
  if (kind === 'insert') return isObject(document) && !Array.isArray(document)
  if (!isObject(filter)) return false
  if (kind === 'update') return Array.isArray(update) ? update.some(hasOperators) : hasOperators(update)
  return kind === 'delete' || (isObject(replacement) && !(isDoc(replacement) && hasOperators(replacement)))
}

/** A write as the stages see it: plain copies of the caller's values, without a hidden field of the caller's. */
export function toWrite(engine: Engine, call: Call, method: WriteMethod, statement: Statement): Write {
  const { kind, many = false } = traitsOf(method)
  const inherited = engine.client.bsonOptions
  const { ignoreUndefined = inherited.ignoreUndefined, serializeFunctions = inherited.serializeFunctions } =
    call.options
  const copy = (value: unknown) =>
    engine.exactForm(value, {
      ignoreUndefined: Boolean(ignoreUndefined),
      serializeFunctions: Boolean(serializeFunctions),
    }) as Doc
  const copyDocument = (value: unknown) =>
    engine.plugins.captures ? without(copy(value), engine.revisionField) : copy(value)

  if (kind === 'insert') {
    const given = statement.document as Doc
    // As the driver does, on the caller's own object.
    given._id ??= engine.client.options.pkFactory.createPk()
    const document = call.source.document ?? engine.host.documentOf?.(given)
    return { kind, document: copyDocument(given), ...call, source: Object.assign({}, call.source, { document }) }
  }
  const filter = withPlainDocuments(statement.filter ?? {})
  if (kind === 'delete') return { kind, many, filter, ...call }
  if (kind === 'replace') return { kind, many, filter, document: copyDocument(statement.replacement), ...call }
  const update = copy(statement.update) as Update
  const visible =
    Array.isArray(update) || !engine.plugins.captures ? update : withoutWritesTo(update, engine.revisionField)
  return { kind, many, filter, update: visible, ...call }
}

/** Options as the driver gets them. */
export const driverOptions = (options: OperationOptions): Doc => without(options, 'trail')
