import type { Document } from 'mongoose'
import type { Doc } from '../../1-values/doc.js'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { callMethod, modelOf, whereOf } from './document-state.js'
import type { AnyModel } from './internals.js'
import { wrapMethod } from './wrap-method.js'

// What soft delete needs of Mongoose's queries and hooks, to run a delete's hooks around an update and to add hooks for
// restores. Hiding documents and rewriting deletes happen in the stages, and need none of this.

/** Mongoose's store of hooks. Its methods take a callback in Mongoose 8, and return a promise in 9. */
interface Hooks {
  hasHooks(name: string): boolean
  execPre(name: string, context: unknown, args: unknown[], ...rest: unknown[]): unknown
  execPost(name: string, context: unknown, args: unknown[], ...rest: unknown[]): unknown
}

/** The members of a query that a plugin may use. */
export interface HookedQuery {
  readonly model: AnyModel
  readonly op: string
  options: Doc
  exec(...args: unknown[]): Promise<unknown>
  transform(map: (result: Doc | undefined) => unknown): unknown
}

interface Query extends HookedQuery, Record<'_updateOne' | '_updateMany', () => Promise<unknown>> {
  readonly _mongooseOptions: Doc
  _update: Doc | null | undefined
  /** The schema's hooks. */
  _queryMiddleware: Hooks
  /** The hooks of this one query, through which a document's method runs the document's hooks. */
  _hooks: Hooks
  _castUpdate(update: Doc): Doc | undefined
  clone(): Query
  pre(hook: () => unknown): unknown
  post(hook: () => unknown): unknown
  updateOne(filter: Doc, update: Doc, options: Doc): unknown
}

/** `hooks` are the schema's, and `_middleware` those of documents. */
const internalsOf = (model: AnyModel) =>
  model as unknown as { hooks: Hooks; _middleware: Hooks; Query: { prototype: Query } }

const usesCallbacks = (model: AnyModel) => Number.parseInt(model.base.version, 10) < 9

/** Throws unless Mongoose has all that this file and `document-state.ts` use. */
export function checkDeleteHookInternals(model: AnyModel): void {
  const { hooks, _middleware, Query } = internalsOf(model)
  const query = new model.base.Query() as unknown as Query
  const methods = {
    'Query#_updateOne': query._updateOne,
    'Query#_updateMany': query._updateMany,
    'Query#_castUpdate': query._castUpdate,
    'Query#_hooks': query._hooks?.execPre,
    'Query#_queryMiddleware': Query?.prototype._queryMiddleware?.execPre,
    'Model.hooks': hooks?.hasHooks,
    'Model._middleware': _middleware?.execPre,
    'Model#$__where': model.prototype.$__where,
  }
  const missing = Object.entries(methods).find(([, method]) => typeof method !== 'function')?.[0]
  const flaw = missing ?? (query._mongooseOptions ? undefined : 'Query#_mongooseOptions')
  if (!flaw) return
  throw new GoosetrailError(
    'UNSUPPORTED_MONGOOSE',
    `Goosetrail cannot run the delete hooks of ${model.modelName} on Mongoose ${model.base.version}, which lacks ${flaw}. Use a current release of Mongoose 8 or 9.`,
  )
}

/** Mongoose 8 appends a callback of its own to the arguments of a method that has hooks. */
export const appendsCallback = (model: AnyModel, method: string): boolean =>
  Boolean(model.modelName) && usesCallbacks(model) && internalsOf(model).hooks.hasHooks(method)

export const timestampsOptionOf = (query: object): unknown => (query as Query)._mongooseOptions.timestamps

/** The update that hooks have given a delete query, cast. */
export function castUpdateOf(given: object): Doc | undefined {
  const query = given as Query
  return (query._update && query._castUpdate(query._update)) || undefined
}

export interface QueryObserver {
  /** Called before any hook of the query. */
  beforeExec(query: HookedQuery): void
  /** The update for a query that has none when a hook first asks for it. */
  initialUpdate(query: HookedQuery): Doc | undefined
}

export function observeQueries(model: AnyModel, owner: string, { beforeExec, initialUpdate }: QueryObserver): void {
  const { prototype } = internalsOf(model).Query
  wrapMethod<Query, unknown>(prototype, 'exec', owner, (query, exec, args) => {
    beforeExec(query)
    return exec.apply(query, args)
  })
  wrapMethod<Query, unknown>(prototype, 'getUpdate', owner, (query, getUpdate) => {
    query._update ||= initialUpdate(query) ?? query._update
    return getUpdate.call(query)
  })
}

/** Has a document's `deleteOne` hooks get another first argument than the document. */
export function setDeleteHookArgument(model: AnyModel, owner: string, argumentFor: (document: Document) => unknown) {
  for (const when of ['execPre', 'execPost']) {
    wrapMethod<Hooks, unknown>(internalsOf(model)._middleware, when, owner, (self, original, all) => {
      const [name, document, args, ...rest] = all as [string, Document, unknown[], ...unknown[]]
      if (name !== 'deleteOne') return original.apply(self, all)
      const given = args.with(0, argumentFor(document))
      const result = original.call(self, name, document, given, ...rest)
      // Mongoose 9 checks that it gets its own arguments back.
      return result instanceof Promise ? result.then((returned) => (returned === given ? args : returned)) : result
    })
  }
}

/** A method of a plugin's own, such as `restoreOne`, that is an update underneath. */
export interface UpdateMethod {
  /** The name of the hooks that run in place of the update's. */
  readonly name: string
  readonly sends: 'updateOne' | 'updateMany'
  /** Runs between the hooks, and calls `send` to write. */
  around(query: HookedQuery, send: () => Promise<unknown>): Promise<unknown>
  /** What post hooks and the caller get for the update's result. */
  resultOf(query: HookedQuery, result: Doc | undefined): unknown
}

/** Makes an update query, and its clones, act as the method. */
export function runAs(given: HookedQuery, method: UpdateMethod): HookedQuery {
  const query = given as Query
  const { _queryMiddleware: hooks, clone } = query
  query._queryMiddleware = Object.assign(Object.create(hooks), {
    execPre: (_, ...rest) => hooks.execPre(method.name, ...rest),
    execPost: (_, context, [result], ...rest) =>
      hooks.execPost(method.name, context, [method.resultOf(query, result as Doc)], ...rest),
  } satisfies Partial<Hooks>)
  const send = query[`_${method.sends}`].bind(query)
  query[`_${method.sends}`] = () => method.around(query, send)
  query.clone = () => runAs(clone.call(query), method) as Query
  return query
}

/** A document's `updateOne` that runs the document's hooks of another name, and gives them the query's options. */
export function documentUpdate(document: Document, hookName: string, update: Doc, options: Doc): HookedQuery {
  const model = modelOf(document)
  // Made by the document, so that plugins know whose write it is.
  const query = callMethod(document, 'updateOne') as Query
  const run = (when: 'execPre' | 'execPost') => {
    const start = (...callback: unknown[]) =>
      internalsOf(model)._middleware[when](hookName, document, [query.options], ...callback)
    if (!usesCallbacks(model)) return start()
    return new Promise((resolve, reject) => start((error: unknown) => (error ? reject(error) : resolve(undefined))))
  }
  query._hooks = Reflect.construct(query._hooks.constructor, [])
  query.updateOne(whereOf(document), update, options)
  query.pre(() => run('execPre'))
  query.post(() => run('execPost'))
  return query
}
