import type { AnyModel } from '@goosetrail/core'
import { modelOf } from '@goosetrail/core/internal'
import type { Doc, Update } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'

// What this package relies on and Mongoose does not promise. It serves hooks and helpers: hiding documents and
// turning deletes into updates happen in core's stages, and need none of it.

/** Mongoose's store of hooks. Its methods take a callback in Mongoose 8, and return a promise in 9. */
export interface Hooks {
  hasHooks(name: string): boolean
  execPre(name: string, context: unknown, args: unknown[], ...rest: unknown[]): unknown
  execPost(name: string, context: unknown, args: unknown[], ...rest: unknown[]): unknown
}

export interface QueryInternals {
  readonly model: AnyModel
  readonly op: string
  options: Doc
  readonly _mongooseOptions: Doc
  _update: Update | null | undefined
  /** Those of the schema. */
  _queryMiddleware: Hooks
  /** Those of this one query, through which a document's method runs the document's hooks. */
  _hooks: Hooks
  _castUpdate(update: Update): Update | undefined
  _updateOne(): Promise<unknown>
  _updateMany(): Promise<unknown>
  clone(): QueryInternals
  exec(...args: unknown[]): Promise<unknown>
  pre(hook: () => Promise<unknown>): unknown
  post(hook: () => Promise<unknown>): unknown
  transform(map: (result: Doc | undefined) => unknown): unknown
  updateOne(filter: Doc, update: Update, options: Doc): unknown
}

export interface ModelInternals {
  readonly hooks: Hooks
  readonly Query: { readonly prototype: QueryInternals }
  /** The hooks of documents. */
  _middleware: Hooks
}

export const modelInternals = (model: AnyModel) => model as unknown as ModelInternals

export const usesCallbacks = (model: AnyModel): boolean => Number.parseInt(model.base.version, 10) < 9

export function runDocumentHooks(
  document: Document,
  when: 'execPre' | 'execPost',
  name: string,
  args: unknown[],
): Promise<unknown> {
  const model = modelOf(document)
  const hooks = modelInternals(model)._middleware
  if (!usesCallbacks(model)) return hooks[when](name, document, args) as Promise<unknown>
  return new Promise((resolve, reject) => {
    hooks[when](name, document, args, (error: unknown) => (error ? reject(error) : resolve(undefined)))
  })
}

/** Runs `around` in place of a method of one model, or of its prototypes. A second call for one `owner` does nothing. */
export function override<This, Result>(
  holder: object,
  name: string,
  owner: string,
  around: (self: This, original: (...args: unknown[]) => Result, args: unknown[]) => Result,
): void {
  const mark = Symbol.for(`goosetrail.overridden.${owner}`)
  const own = Object.hasOwn(holder, name) ? ((holder as Doc)[name] as (...args: unknown[]) => Result) : undefined
  if (own && mark in own) return
  function method(this: This, ...args: unknown[]) {
    // An inherited method is looked up on each call, so that later patches to Mongoose, such as tracing, still apply.
    return around(this, own ?? Object.getPrototypeOf(holder)[name], args)
  }
  const enumerable = Object.prototype.propertyIsEnumerable.call(holder, name)
  const value = Object.assign(method, own, { [mark]: true })
  Object.defineProperty(holder, name, { value, enumerable, writable: true, configurable: true })
}
