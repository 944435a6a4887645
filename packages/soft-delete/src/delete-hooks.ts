import type { AnyModel } from '@goosetrail/core'
import { modelOf } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { NAME } from './bin.js'
import type { Flag } from './flag/flag.js'
import { hidingStamps } from './flag/stamps.js'
import { type Hooks, modelInternals, override, type QueryInternals } from './internals.js'
import { showStamps } from './show-stamps.js'

// What the application's delete hooks see. These are overrides on the one model, and not hooks of our own, so they
// come first whatever the order of plugins, and cost next to nothing when there is no hook.

const DELETES = new Set(['deleteOne', 'deleteMany', 'findOneAndDelete'])

function complete(flag: Flag, model: AnyModel, options: Doc): Doc {
  options.softDelete = options.softDelete !== false
  if (options.softDelete && flag.id) options.deletionId ??= new model.base.Types.ObjectId()
  return options
}

function seedUpdate(flag: Flag, query: QueryInternals): void {
  const { deletedBy, deletionId } = query.options
  const by = (deletedBy as Doc | undefined)?.$isMongooseDocumentPrototype ? (deletedBy as Doc)._id : deletedBy
  const stamps = Object.entries(hidingStamps(flag, { at: new Date(), by, id: deletionId }))
  query._update = { $set: Object.fromEntries(stamps.filter(([, value]) => value !== undefined && value !== null)) }
}

const softDeleted = new WeakSet<Document>()

/** The options of each document's running `deleteOne`. */
const running = new WeakMap<Document, Doc>()

/** Mongoose gives a document's hooks the document, and mongoose-smart-delete the options. This serves as either. */
function hookArgument(document: Document): unknown {
  const options = running.get(document)
  if (!options) return document
  return new Proxy(options, {
    get(_, name) {
      // By its `$` members Mongoose would take options that are passed on for a document.
      if (name in options || typeof name === 'symbol' || name.startsWith('$')) return Reflect.get(options, name)
      const value: unknown = Reflect.get(document, name)
      return typeof value === 'function' ? value.bind(document) : value
    },
  })
}

function passOptionsToHooks(hooks: Hooks): void {
  for (const when of ['execPre', 'execPost']) {
    override<Hooks, unknown>(hooks, when, NAME, (self, original, all) => {
      const [name, document, args, ...rest] = all as [string, Document, unknown[], ...unknown[]]
      if (name !== 'deleteOne') return original.apply(self, all)
      const given = args.with(0, hookArgument(document))
      const result = original.call(self, name, document, given, ...rest)
      // Mongoose 9 checks that it gets its own arguments back.
      return result instanceof Promise ? result.then((returned) => (returned === given ? args : returned)) : result
    })
  }
}

/** Mongoose puts `options` on the query only after the document's hooks, which must see them all by then. */
function serveDocument(flag: Flag, document: Document, query: QueryInternals, options: Doc): QueryInternals {
  const model = modelOf(document)
  const { exec } = query
  query.exec = (...args) => {
    const { softDelete, deletionId } = Object.assign(options, complete(flag, model, { ...query.options, ...options }))
    Object.assign(query.options, deletionId ? { softDelete, deletionId } : { softDelete })
    running.set(document, options)
    passOptionsToHooks(modelInternals(model)._middleware)
    if (!softDeleted.has(document) || !document.$isDeleted()) return exec.apply(query, args)
    // Mongoose skips the delete of a document that `$isDeleted()`. This one is still stored, and may be deleted for good.
    document.$isDeleted(false)
    return exec.apply(query, args).finally(() => document.$isDeleted(true))
  }
  query.transform((result) => {
    if (!Number(result?.deletedCount)) return result
    if (query.options.softDelete === false) softDeleted.delete(document)
    else {
      softDeleted.add(document)
      showStamps(document, query)
    }
    return result
  })
  return query
}

export function serveDeleteHooks(flag: Flag, model: AnyModel): void {
  const queries = modelInternals(model).Query.prototype
  override<QueryInternals, unknown>(queries, 'exec', NAME, (query, exec, args) => {
    if (DELETES.has(query.op)) complete(flag, model, query.options)
    return exec.apply(query, args)
  })
  override<QueryInternals, unknown>(queries, 'getUpdate', NAME, (query, getUpdate) => {
    if (query.options.softDelete === true && DELETES.has(query.op) && !query._update) seedUpdate(flag, query)
    return getUpdate.call(query)
  })

  if (model.schema.pathType('deleteOne') !== 'adhocOrUndefined') return
  override<Document, QueryInternals>(model.prototype, 'deleteOne', NAME, (document, deleteOne, [given, ...rest]) => {
    if (typeof given === 'function') return deleteOne.call(document, given)
    const options = { ...(given as Doc) }
    return serveDocument(flag, document, deleteOne.call(document, options, ...rest), options)
  })
}
