import type { Document } from 'mongoose'
import type { Doc } from '../../1-values/doc.js'
import type { AnyModel, AnySchema, DocumentInternals } from './internals.js'
import { wrapMethod } from './wrap-method.js'

// A schema may have fields named `schema` or `isNew`, which hide the document's members of those names.

interface DocumentState {
  readonly $isNew: boolean
  readonly $__schema: AnySchema
  readonly $__: { saving?: unknown; inserting?: boolean; saveOptions?: Doc | null }
  $__where(): Doc | Error
}

const stateOf = (document: Document) => document as unknown as DocumentState

export const modelOf = (document: Document) => document.constructor as AnyModel
export const schemaOf = (document: Document): AnySchema => stateOf(document).$__schema
export const isUnsaved = (document: Document): boolean => stateOf(document).$isNew

/** Calls a document's method, also if the schema has a field of that name. Undefined if there is no such method. */
export function callMethod<Result = unknown>(document: object, name: string, ...args: unknown[]): Result {
  for (let holder: object | null = document; holder; holder = Object.getPrototypeOf(holder)) {
    // A field is an accessor, and a method is a value.
    const method = Object.getOwnPropertyDescriptor(holder, name)?.value
    if (typeof method === 'function') return Reflect.apply(method, document, args)
  }
  return undefined as Result
}

/** The filter for one document, as Mongoose's own `deleteOne` builds it. */
export function whereOf(document: Document): Doc {
  const where = stateOf(document).$__where()
  if (where instanceof Error) throw where
  return { ...where, ...document.$where }
}

/**
 * A save with nothing to write only checks that its document exists, on `Model.collection`, where no stage runs.
 * This adds a condition to that check.
 */
export function scopeEmptySaves(
  model: AnyModel,
  owner: string,
  conditionFor: (document: Document, options: Doc) => Doc | undefined,
): void {
  wrapMethod<Document, unknown>(model.prototype, '$__where', owner, (document, original, args) => {
    const where = original.apply(document, args)
    const { saving, inserting, saveOptions } = stateOf(document).$__
    if (args.length > 0 || !saving || inserting !== false || where instanceof Error) return where
    return Object.assign(where as Doc, conditionFor(document, saveOptions ?? {}))
  })
}

/** A document's own values, as no getter has seen them. */
export const valuesOf = (document: object): Doc => (document as DocumentInternals)._doc

export const isNestedIn = (document: object, path: string): boolean =>
  Object.hasOwn((document as DocumentInternals).$__schema.nested, path)
