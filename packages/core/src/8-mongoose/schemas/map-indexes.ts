import type { Doc } from '../../1-values/doc.js'
import type { AnySchema } from '../internals/internals.js'

type Index = [keys: Doc, options: Doc]

const indexMaps = new WeakMap<AnySchema, Map<string, (index: Index) => Index | undefined>>()

/**
 * Has Mongoose build, and compare with, what `map` makes of each index of a schema, and runs it once on all of them.
 * A schema may be compiled more than once, so a later `map` replaces an earlier one of the same name.
 */
export function mapIndexes(schema: AnySchema, name: string, map: (index: Index) => Index | undefined): void {
  const maps = (indexMaps.get(schema) ?? new Map()).set(name, map)
  indexMaps.set(schema, maps)
  const { indexes } = Object.getPrototypeOf(schema) as { indexes(): Index[] }
  function value(): Index[] {
    let all = indexes.call(schema)
    for (const each of maps.values()) all = all.map(each).filter(Boolean) as Index[]
    return all
  }
  Object.defineProperty(schema, 'indexes', { value, configurable: true, writable: true })
  value()
}

/** Mongoose finds the message of `unique: [true, message]` by the key that the server names in its error. */
export function copyDuplicateKeyMessage(schema: AnySchema, path: string, key: string): void {
  const { _duplicateKeyErrorMessagesByPath: messages = {} } = schema as { _duplicateKeyErrorMessagesByPath?: Doc }
  if (Object.hasOwn(messages, path)) messages[key] = messages[path]
}
