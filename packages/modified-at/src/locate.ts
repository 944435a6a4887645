import { subschemasOf } from '@goosetrail/core/internal'
import type { Schema } from 'mongoose'
import { EACH, EACH_KEY } from './stamp.js'

/** A path, followed into the subdocument that it ends in. */
export interface Location {
  /** The keys before the last, with `EACH` for every array on the way. */
  readonly holder: readonly string[]
  readonly key: string
  /** The schemas that would declare the last key: several where subdocuments have discriminators. */
  readonly schemas: readonly Schema[]
  /** The path within those schemas. */
  readonly local: string
}

const POSITIONS = new Set(['$', '*', '$[]'])

// Mongoose passes over paths with the last three names.
const isName = (key: string) => /^[^$\0]+$/.test(key) && !['*', '__proto__', 'constructor', 'prototype'].includes(key)

// `schema.path` and `pathType` also answer for positions, map keys and whatever lies inside a Mixed.
export const typeAt = ({ paths }: Schema, path: string) => (Object.hasOwn(paths, path) ? paths[path] : undefined)
export const isNested = (schema: Schema, path: string): boolean => schema.pathType(path) === 'nested'

/** Undefined if the path leads through anything but nested objects, subdocuments, and arrays and maps of them. */
export function locate(root: Schema, path: string): Location | undefined {
  const keys = path.split('.')
  const key = keys.pop() as string
  const holder: string[] = []
  let schemas = [root]
  let prefix = ''
  for (const step of keys) {
    if (holder.at(-1) === EACH && POSITIONS.has(step)) continue
    if (step !== EACH_KEY && !isName(step)) return undefined
    holder.push(step)
    const local = prefix + step
    const types = schemas.flatMap((schema) => typeAt(schema, local) ?? [])
    if (step === EACH_KEY && types.length === 0) return undefined
    if (types.every(({ instance }) => instance === 'Map')) {
      prefix = `${local}.`
      continue
    }
    schemas = types.filter(({ schema }) => schema).flatMap(subschemasOf) as unknown as Schema[]
    if (schemas.length === 0) return undefined
    if (types.some(({ instance }) => instance === 'Array')) holder.push(EACH)
    prefix = ''
  }
  return isName(key) ? { holder, key, schemas, local: prefix + key } : undefined
}

/** Those of a location's schemas that have the path. */
export const declaring = ({ schemas, local }: Location): Schema[] =>
  schemas.filter((schema) => typeAt(schema, local) || isNested(schema, local))

export function hasPath(schema: Schema, path: string): boolean {
  const location = locate(schema, path)
  return location !== undefined && declaring(location).length > 0
}
