/** A plain document. */
export type Doc = Record<string, unknown>

/** A place in a document: keys, and array positions as numbers or digits. */
export type Path = readonly (string | number)[]

/** Whether a value is a plain object, from any realm, as opposed to an array, a Date or a BSON value. */
export function isDoc(value: unknown): value is Doc {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}

export const isIndex = (key: string | number): boolean =>
  typeof key === 'number' || (key.charCodeAt(0) <= 57 && /^(0|[1-9]\d*)$/.test(key))

/** Sets an own property. Plain assignment would treat `__proto__` as the prototype. */
export function setOwn(target: Doc, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value
  else Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true })
}

export function childOf(value: unknown, key: string | number): unknown {
  if (Array.isArray(value)) return isIndex(key) ? value[Number(key)] : undefined
  return isDoc(value) && Object.hasOwn(value, key) ? value[key] : undefined
}

/** The value at a path, or undefined. */
export const valueAt = (value: unknown, path: Path): unknown => path.reduce(childOf, value)

export function without(doc: Doc, key: string): Doc {
  if (!Object.hasOwn(doc, key)) return doc
  const rest: Doc = {}
  for (const other of Object.keys(doc)) if (other !== key) setOwn(rest, other, doc[other])
  return rest
}

/**
 * Maps the children of an array or a plain object. Returns the same value if no child changed.
 * A child that turns undefined leaves an object, and becomes null in an array, whose positions must hold.
 */
export function mapChildren(value: unknown, map: (child: unknown, key: string | number) => unknown): unknown {
  if (Array.isArray(value)) {
    let copy: unknown[] | undefined
    for (let index = 0; index < value.length; index++) {
      const child = map(value[index], index)
      if (Object.is(child, value[index])) continue
      copy ??= value.slice()
      copy[index] = child ?? null
    }
    return copy ?? value
  }
  if (!isDoc(value)) return value
  let copy: Doc | undefined
  for (const key of Object.keys(value)) {
    const child = map(value[key], key)
    if (Object.is(child, value[key])) continue
    copy ??= { ...value }
    if (child === undefined) delete copy[key]
    else setOwn(copy, key, child)
  }
  return copy ?? value
}

/** The name of a BSON wrapper's type. Read from the value, since two versions of bson can be loaded. */
export function bsonType(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null || isDoc(value)) return undefined
  return (value as { _bsontype?: string })._bsontype
}

/** Whether a dotted path is `parent`, or lies inside it. */
export const isWithin = (path: string, parent: string): boolean => path === parent || path.startsWith(`${parent}.`)

/** Whether two dotted paths are the same, or one lies inside the other. */
export const overlap = (a: string, b: string): boolean => isWithin(a, b) || isWithin(b, a)
