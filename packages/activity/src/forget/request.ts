import { type Actor, type AnyModel, castId, GoosetrailError } from '@goosetrail/core'
import { castJobFilter, type RegisteredModel } from '@goosetrail/core/internal'
import { checkOptions, type Doc, fromPointer, is, isDoc } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { collectionsOf, modelNameOf, type RecordedCollection } from '../recorded-collections.js'

/** Documents of one model, chosen by `id` or by `filter`. */
export interface DocumentSelector {
  readonly model: string | AnyModel
  readonly id?: unknown
  /** A Mongoose filter. It also reaches documents that are soft-deleted, archived or deleted, by their last state. */
  readonly filter?: Doc | undefined
  /** Erases only the values at these paths. Default: the whole documents. */
  readonly fields?: readonly string[] | undefined
}

export interface ForgetRequest {
  readonly documents?: readonly DocumentSelector[] | undefined
  /** The person to replace with a pseudonym wherever a row says that they acted. */
  readonly actor?: Actor | string | undefined
}

export interface Selection {
  readonly collection: RecordedCollection
  /** An id that is really a query gives none. */
  readonly ids: readonly unknown[]
  /** Cast, in plain form. */
  readonly filter: Doc | undefined
  readonly fields: readonly string[] | undefined
}

const refuse = (problem: string) =>
  new GoosetrailError('INVALID_ARGUMENT', `activity.forget ${problem} Nothing was erased.`)

/** A path without array positions, as every row format can find it. */
function dotted(path: string): string {
  const keys = (path.startsWith('/') ? fromPointer(path) : path.split('.')).filter((key) => !/^\$(\[\])?$/.test(key))
  if (keys.some((key) => /^(\d+|\*|)$/.test(key)))
    throw refuse(`takes fields by name, such as 'items.note', and got ${JSON.stringify(path)}.`)
  return keys.join('.')
}

/** A receipt for a mistaken id would say that there had been nothing to erase. */
function idsFor(model: AnyModel, id: unknown): unknown[] {
  if (Array.isArray(id)) throw refuse('takes one `id` in each item of `documents`, and got a list.')
  const cast = castId(model, id)
  if (cast !== undefined && cast !== null) return [cast]
  if (typeof id !== 'object') throw refuse(`got an \`id\` that no ${model.modelName} can have.`)
  return []
}

function selectionsOf(connection: Connection, selector: DocumentSelector): Selection[] {
  if (!isDoc(selector)) throw refuse('takes objects in `documents`.')
  checkOptions('activity.forget', selector, {
    model: is.anything,
    id: is.anything,
    filter: is.anything,
    fields: is.strings,
  })
  const { model: given, id, filter, fields: paths } = selector as DocumentSelector
  const fields = paths?.map(dotted)
  if ('id' in selector === 'filter' in selector)
    throw refuse('needs either `id` or `filter` for each item of `documents`.')
  if ('id' in selector && (id === undefined || id === null || id === '')) throw refuse('got an empty `id`.')
  // Either would otherwise widen the erasure to the whole document.
  if ('fields' in selector && !fields?.length)
    throw refuse('got an empty `fields`. Leave it out to erase whole documents.')
  if (fields?.some((field) => /^_id(\.|$)/.test(field))) throw refuse('cannot erase `_id` from a document that stays.')

  const collections = collectionsOf(connection, given)
  if (collections.length > 1)
    throw refuse(`cannot tell which collection of ${modelNameOf(given)} is meant. Give the model itself.`)
  return collections.map((collection) => {
    const { model } = collection.members.find((each) => each.model.modelName === modelNameOf(given)) as RegisteredModel
    if (!('filter' in selector)) return { collection, ids: idsFor(model, id), filter: undefined, fields }
    const cast = castJobFilter(model, filter, refuse)
    return { collection, ids: [], filter: cast, fields }
  })
}

/** Throws for an empty or unknown selector, before anything is read or written. */
export function checkedRequest(
  connection: Connection,
  request: ForgetRequest,
): { selections: Selection[]; actor: unknown } {
  checkOptions('activity.forget', request, { documents: is.anything, actor: is.anything })
  const { documents = [], actor } = request ?? {}
  if (!Array.isArray(documents)) throw refuse('takes a list in `documents`.')
  if ('actor' in Object(request) && (actor === undefined || actor === null || actor === ''))
    throw refuse('got an empty `actor`.')
  if (documents.length === 0 && actor === undefined) throw refuse('needs `documents`, `actor` or both.')
  return { selections: documents.flatMap((selector) => selectionsOf(connection, selector)), actor }
}
