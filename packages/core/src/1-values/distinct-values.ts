import { childOf, isDoc, isIndex } from './doc.js'
import { fingerprint } from './fingerprint.js'

/** Gathers the values at one path of many documents, as `distinct` does: each element of an array counts alone. */
export class DistinctValues {
  readonly #keys: readonly string[]
  readonly #values = new Map<string, unknown>()

  constructor(keys: readonly string[]) {
    this.#keys = keys
  }

  add(value: unknown, depth = 0): void {
    const key = this.#keys[depth]
    if (value === undefined) return
    if (key === undefined)
      for (const each of Array.isArray(value) ? value : [value]) this.#values.set(fingerprint(each), each)
    else if (!Array.isArray(value) || isIndex(key)) this.add(childOf(value, key), depth + 1)
    else for (const element of value) if (isDoc(element)) this.add(element, depth)
  }

  /** Texts and numbers come in order, as they do from the server. */
  toArray(): unknown[] {
    const values = [...this.#values.values()]
    if (values.every((value) => typeof value === 'number')) return values.sort((a, b) => a - b)
    return values.every((value) => typeof value === 'string') ? values.sort() : values
  }
}
