import type { AnySchema } from '@goosetrail/core'
import { fieldAt, isUnsaved } from '@goosetrail/core/internal'
import type { Document, Schema } from 'mongoose'

/**
 * What a schema has in the place of the history, in words, if the history cannot go there. A schema that applies the
 * plugin itself may declare it as any array. One that only meets a `global` plugin has its own use for a typed array.
 */
export function clashAt(schema: AnySchema, name: string, global: boolean): string | undefined {
  const keys = name.split('.')
  if (schema.pathType(name) === 'virtual') return 'a virtual'
  if (Object.hasOwn(schema.methods, keys[0] as string)) return 'a method'
  const holders = keys.slice(1).map((_, depth) => fieldAt(schema, keys.slice(0, depth + 1))?.instance ?? 'Nested')
  if (holders.some((type) => !['Nested', 'Embedded', 'Mixed'].includes(type))) return 'part of another value'
  const type = fieldAt(schema, keys)?.instance ?? 'Mixed'
  if (type !== 'Array') return type === 'Mixed' ? undefined : `a ${type}`
  return global && !fieldAt(schema, [...keys, 0, 'changes']) ? 'an array of other values' : undefined
}

/** Mongoose cannot make its arrays for a document with a field named `schema`. */
export const breaksArrays = (schema: AnySchema): boolean => schema.pathType('schema') !== 'adhocOrUndefined'

export function declareHistory(schema: Schema, name: string): void {
  const { select } = schema.path(name)?.options ?? {}
  const type = breaksArrays(schema) ? { type: Object, default: () => [] } : { type: Array }
  schema.add({ [name]: { ...type, ...(select !== undefined && { select }) } })
}

export function addHistoryField(schema: Schema, name: string): void {
  declareHistory(schema, name)
  // A document from before the plugin would save the empty default over the entries of other writers.
  schema.pre('save', function (this: Document) {
    if (!isUnsaved(this) && this.$isDefault(name)) this.$ignore(name)
  })
}
