import { type AnyModel, sessionOf } from '@goosetrail/core'
import { documentUpdate, type HookedQuery, modelOf, runAs } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { refuseCallback } from './flag/refuse-callback.js'
import { actionOption } from './flag/request.js'
import { showingStamps, withStamps } from './flag/stamps.js'
import { setupOf } from './setup.js'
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
function allOrNothing(query: HookedQuery, send: () => Promise<unknown>): Promise<unknown> {
  const given = query.options
  const { writeConcern = query.model.schema.get('writeConcern'), ...rest } = given
  const options = { session: sessionOf(query.model, given), writeConcern: writeConcern as Doc | undefined }
  return setupOf(query.model).target.transaction((session) => {
    // A transaction has its write concern on the commit, and refuses one on a write.
    if (session) query.options = { ...rest, session }
    return send().finally(() => {
      query.options = given
    })
  }, options)
}

/** Has an update query run the hooks of a restore in place of its own, and return what a restore returns. */
function asRestore(query: HookedQuery, method: Method, document?: Document): HookedQuery {
  const isGuarded = method === 'restoreMany' && setupOf(query.model).unique.length > 0
  return runAs(query, {
    name: method,
    sends: UPDATES[method],
    around: (running, send) =>
      (isGuarded ? allOrNothing(running, send) : send()).catch((error) =>
        Promise.reject(explainClash(query.model, error)),
      ),
    resultOf(running, result) {
      if (result?.matchedCount === undefined) return result
      if (document && running === query && Number(result.matchedCount)) {
        document.$isDeleted(false)
        showStamps(document, query)
      }
      return { acknowledged: result.acknowledged, restoredCount: result.modifiedCount }
    },
  })
}

function argumentsFor(model: AnyModel, options: unknown): [update: Doc, options: Doc] {
  const { flag } = setupOf(model)
  const update = withStamps({ $set: {} }, showingStamps(flag)) as Doc
  return [update, { ...(options as Doc), ...actionOption(flag, 'show'), upsert: false }]
}

export function restoreMatches(model: AnyModel, method: Method, filter: unknown, options: unknown): HookedQuery {
  return asRestore(
    Reflect.apply(model[UPDATES[method]], model, [filter ?? {}, ...argumentsFor(model, options)]),
    method,
  )
}

function restoreDocument(this: Document, ...args: unknown[]): HookedQuery {
  const model = modelOf(this)
  refuseCallback(model, 'restoreOne', args)
  const [update, options] = argumentsFor(model, args[0])
  if (!Object.hasOwn(options, 'session') && this.$session()) options.session = this.$session()
  return asRestore(documentUpdate(this, 'restoreOne', update, options), 'restoreOne', this)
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
