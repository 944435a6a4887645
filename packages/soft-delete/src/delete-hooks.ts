import type { AnyModel } from '@goosetrail/core'
import {
  type HookedQuery,
  idIfDocument,
  modelOf,
  observeQueries,
  setDeleteHookArgument,
  wrapMethod,
} from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { Flag } from './flag/flag.js'
import { hidingStamps } from './flag/stamps.js'
import { NAME } from './setup.js'
import { showStamps } from './show-stamps.js'

// What the application's delete hooks see. The model's methods are wrapped, and no hook is added, so these
// come first whatever the order of plugins, and cost next to nothing when there is no hook.

const DELETES = new Set(['deleteOne', 'deleteMany', 'findOneAndDelete'])

function fillInOptions(flag: Flag, model: AnyModel, options: Doc): Doc {
  options.softDelete = options.softDelete !== false
  if (options.softDelete && flag.id) options.deletionId ??= new model.base.Types.ObjectId()
  return options
}

function initialUpdate(flag: Flag, query: HookedQuery): Doc | undefined {
  if (query.options.softDelete !== true || !DELETES.has(query.op)) return undefined
  const { deletedBy, deletionId } = query.options
  const stamps = Object.entries(hidingStamps(flag, { at: new Date(), by: idIfDocument(deletedBy), id: deletionId }))
  return { $set: Object.fromEntries(stamps.filter(([, value]) => value !== undefined && value !== null)) }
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

/** Mongoose puts `options` on the query only after the document's hooks, which must see them all by then. */
function prepareDocumentDelete(flag: Flag, document: Document, query: HookedQuery, options: Doc): HookedQuery {
  const model = modelOf(document)
  const { exec } = query
  query.exec = (...args) => {
    const { softDelete, deletionId } = Object.assign(
      options,
      fillInOptions(flag, model, { ...query.options, ...options }),
    )
    Object.assign(query.options, deletionId ? { softDelete, deletionId } : { softDelete })
    running.set(document, options)
    setDeleteHookArgument(model, NAME, hookArgument)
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

export function prepareDeleteHooks(flag: Flag, model: AnyModel): void {
  observeQueries(model, NAME, {
    beforeExec: (query) => DELETES.has(query.op) && fillInOptions(flag, model, query.options),
    initialUpdate: (query) => initialUpdate(flag, query),
  })
  if (model.schema.pathType('deleteOne') !== 'adhocOrUndefined') return
  wrapMethod<Document, HookedQuery>(model.prototype, 'deleteOne', NAME, (document, deleteOne, [given, ...rest]) => {
    if (typeof given === 'function') return deleteOne.call(document, given)
    const options = { ...(given as Doc) }
    return prepareDocumentDelete(flag, document, deleteOne.call(document, options, ...rest), options)
  })
}
