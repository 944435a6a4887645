import { type Doc, setOwn } from '@goosetrail/core/kit'

/** The value at a dotted path of any object, a Mongoose document included. */
export function getValueByPath(source: unknown, path: string): unknown {
  const read = (holder: unknown, key: string) =>
    typeof holder === 'object' && holder !== null && (Object.hasOwn(holder, key) || !(key in Object.prototype))
      ? (holder as Doc)[key]
      : undefined
  return read(source, path) ?? path.split('.').reduce(read, source)
}

/** Sets a value at a dotted path, making the objects on the way. It never reaches a prototype. */
export function setByPath(target: Doc, path: string, value: unknown): void {
  const keys = path.split('.')
  let holder = target
  for (const key of keys.slice(0, -1)) {
    if (!Object.hasOwn(holder, key) || typeof holder[key] !== 'object' || holder[key] === null) setOwn(holder, key, {})
    holder = holder[key] as Doc
  }
  setOwn(holder, keys.at(-1) as string, value)
}

/** Paths without those that lie inside another of them. */
export const outermost = (paths: readonly string[]): string[] =>
  [...new Set(paths)].filter((path) => !paths.some((other) => path.startsWith(`${other}.`)))
