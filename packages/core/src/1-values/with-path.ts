import { childOf, isDoc, isIndex, setOwn } from './doc.js'

/** A copy of `parent` with a value at the path, or with the path removed if the value is undefined. */
export function withPath(parent: unknown, keys: readonly string[], value: unknown): unknown {
  const [key, ...rest] = keys as [string, ...string[]]
  const old = childOf(parent, key)
  if (value === undefined && old === undefined) return parent
  const child = rest.length === 0 ? value : withPath(old, rest, value)
  if (Array.isArray(parent) && isIndex(key)) {
    const copy = parent.slice()
    while (copy.length < Number(key)) copy.push(null)
    copy[Number(key)] = child ?? null
    return copy
  }
  const copy = isDoc(parent) ? { ...parent } : {}
  if (child === undefined) delete copy[key]
  else setOwn(copy, key, child)
  return copy
}
