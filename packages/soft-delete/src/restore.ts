import { type AnyModel, sessionOf } from '@goosetrail/core'
import { callDocumentMethod, modelOf, whereOf } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { binOf } from './bin.js'
import { refuseCallback } from './flag/refuse-callback.js'
import { turning } from './flag/request.js'
import { showingStamps, withStamps } from './flag/stamps.js'
import { type Hooks, type QueryInternals, runDocumentHooks } from './internals.js'
import { showStamps } from './show-stamps.js'
import { explainClash } from './unique.js'

/** What `restoreOne` and `restoreMany` return. */
export interface RestoreResult {
  acknowledged: boolean
  restoredCount: number
}

const UPDATES = { restoreOne: 'updateOne', restoreMany: 'updateMany' } as const
type Method = keyof typeof UPDATES

/** A unique index would stop an `updateMany` half way, so it runs in a transaction where there is one. */
function allOrNothing(query: QueryInternals, send: () => Promise<unknown>): Promise<unknown> {
  const given = query.options
  const { writeConcern = query.model.schema.get('writeConcern'), ...rest } = given
  const options = { session: sessionOf(query.model, given), writeConcern: writeConcern as Doc | undefined }
  return binOf(query.model).target.transaction((session) => {
    // A transaction has its write concern on the commit, and refuses one on a write.
    if (session) query.options = { ...rest, session }
    return send().finally(() => {
      query.options = given
    })
  }, options)
}

/** Has an update query run the hooks of a restore in place of its own, and return what a restore returns. */
function asRestore(query: QueryInternals, method: Method, document?: Document): QueryInternals {
  const { _queryMiddleware: hooks, clone } = query
  const resultOf = (update: Doc | undefined) => {
    if (update?.matchedCount === undefined) return update
    if (document && Number(update.matchedCount)) {
      document.$isDeleted(false)
      showStamps(document, query)
    }
    return { acknowledged: update.acknowledged, restoredCount: update.modifiedCount }
  }
  query._queryMiddleware = Object.assign(Object.create(hooks), {
    execPre: (_, ...rest) => hooks.execPre(method, ...rest),
    execPost: (_, context, [result], ...rest) => hooks.execPost(method, context, [resultOf(result as Doc)], ...rest),
  } satisfies Partial<Hooks>)

  const thunk = `_${UPDATES[method]}` as const
  const send = query[thunk].bind(query)
  const isGuarded = method === 'restoreMany' && binOf(query.model).unique.length > 0
  query[thunk] = () =>
    (isGuarded ? allOrNothing(query, send) : send()).catch((error) => Promise.reject(explainClash(query.model, error)))
  query.clone = () => asRestore(clone.call(query), method)
  return query
}

function argumentsFor(model: AnyModel, options: unknown): [update: Doc, options: Doc] {
  const { flag } = binOf(model)
  const update = withStamps({ $set: {} }, showingStamps(flag)) as Doc
  return [update, { ...(options as Doc), ...turning(flag, 'show'), upsert: false }]
}

export function restoreMatches(model: AnyModel, method: Method, filter: unknown, options: unknown): QueryInternals {
  return asRestore(
    Reflect.apply(model[UPDATES[method]], model, [filter ?? {}, ...argumentsFor(model, options)]),
    method,
  )
}

function restoreDocument(this: Document, ...args: unknown[]): QueryInternals {
  const model = modelOf(this)
  refuseCallback(model, 'restoreOne', args)
  const [update, options] = argumentsFor(model, args[0])
  if (!Object.hasOwn(options, 'session') && this.$session()) options.session = this.$session()

  // Made by the document, so that other plugins know whose write it is, but without the hooks of an update.
  const query = callDocumentMethod(this, 'updateOne') as QueryInternals
  query._hooks = Reflect.construct(query._hooks.constructor, [])
  query.updateOne(whereOf(this), update, options)
  query.pre(() => runDocumentHooks(this, 'execPre', 'restoreOne', [query.options]))
  query.post(() => runDocumentHooks(this, 'execPost', 'restoreOne', [query.options]))
  return asRestore(query, 'restoreOne', this)
}

/** These go on the model and not on its schema, where Mongoose would turn a method with hooks into a promise. */
export function addRestoreMethods(model: AnyModel): void {
  const define = (holder: object, name: string, value: unknown) =>
    Object.defineProperty(holder, name, { value, writable: true, configurable: true })
  const { statics, methods } = model.schema
  for (const method of Object.keys(UPDATES) as Method[]) {
    if (statics[method]) continue
    define(model, method, function (this: AnyModel, ...args: unknown[]) {
      refuseCallback(this, method, args)
      return restoreMatches(this, method, args[0], args[1])
    })
  }
  if (!methods.restoreOne && model.schema.pathType('restoreOne') === 'adhocOrUndefined')
    define(model.prototype, 'restoreOne', restoreDocument)
}
