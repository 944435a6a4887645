import type { AnyModel, AnySchema } from '@goosetrail/core'
import { appendsCallback, isQuery, modelOf, schemaOf } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Document, Schema } from 'mongoose'
import { type Flag, type FlagAction, hasPath } from '../flag/flag.js'
import { refuseCallback } from '../flag/refuse-callback.js'
import { actionOption } from '../flag/request.js'
import { hidingStamps, showingStamps, withStamps } from '../flag/stamps.js'
import type { Dialect } from './dialect.js'
import { saveFlag } from './save-flag.js'

/** The flag with the stamps that a schema has, whether the plugin's options or the application declared them. */
export function withDeclaredStamps(flag: Flag, schema: AnySchema): Flag {
  const [at, by] = ['At', 'By']
    .map((suffix) => flag.field + suffix)
    .map((path) => (hasPath(schema, path) ? path : undefined))
  return { ...flag, at, by }
}

function argumentsOf(model: AnyModel, method: string, args: unknown[]): unknown[] {
  const given = appendsCallback(model, method) && typeof args.at(-1) === 'function' ? args.slice(0, -1) : args
  refuseCallback(model, method, given)
  return given
}

const isId = (id: unknown) => id !== undefined && id !== null && !isQuery(id)

/** Adds `delete`, `deleteById` and `restore`, or `disable`, `disableById` and `enable`. */
export function addMethods(schema: Schema, dialect: Dialect, base: Flag, options: Doc): void {
  const { plugin, methods, validation } = dialect
  for (const action of ['hide', 'show'] satisfies FlagAction[]) {
    const method = methods[action]
    const saveOptions = options[validation[action] ?? ''] === false ? { validateBeforeSave: false } : {}

    function documentMethod(this: Document, ...args: unknown[]) {
      const [by] = argumentsOf(modelOf(this), method, args)
      return saveFlag(this, { plugin, flag: withDeclaredStamps(base, schemaOf(this)), action, by, saveOptions })
    }
    // Mongoose refuses a method that has the name of a field. The statics still work.
    if (schema.pathType(method) === 'adhocOrUndefined') schema.method(method, documentMethod)
    schema.static(method, function (this: AnyModel, ...args: unknown[]) {
      const [filter, by] = argumentsOf(this, method, args)
      const flag = withDeclaredStamps(base, this.schema)
      const stamps = Object.entries(hidingStamps(flag, { at: new Date(), by: by ?? undefined }))
      const update =
        action === 'hide'
          ? Object.fromEntries(stamps.filter(([, value]) => value !== undefined))
          : withStamps({}, showingStamps(flag))
      return this.updateMany((filter ?? {}) as Doc, update, actionOption(flag, action))
    })
  }

  const byId = `${methods.hide}ById`
  schema.static(byId, function (this: AnyModel, ...args: unknown[]) {
    if (args.length === 0 || typeof args[0] === 'function')
      throw new TypeError('First argument is mandatory and must not be a function.')
    const [id, by] = argumentsOf(this, byId, args)
    const _id = isId(id) && !Array.isArray(id) ? id : this.base.trusted({ $in: [id].flat().filter(isId) })
    return Reflect.apply(Reflect.get(this, methods.hide), this, [{ _id }, by])
  })
}
