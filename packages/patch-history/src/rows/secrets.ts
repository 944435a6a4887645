import type { ModelTarget } from '@goosetrail/core'
import { isDoc, type Path } from '@goosetrail/core/kit'

// A row's values are decrypted, and so authenticated, at the path that the row names. An edited row could still bring
// plaintext to an encrypted path by a detour. Checksums do not stop that, as it can pass for an old row, which has none.

/** An operation's path with a position in place of `-`, which stands for the end of an array. */
export const positioned = (path: Path): Path => path.map((key, depth) => (key === '-' && depth > 0 ? 0 : key))

const childrenOf = (value: unknown): [string | number, unknown][] =>
  Array.isArray(value) ? [...value.entries()] : isDoc(value) ? Object.entries(value) : []

/** Where Mongoose puts a key's value when it loads a document: it splits at dots, and unwraps `_doc`. */
const loadedAs = (key: string | number): Path =>
  typeof key === 'number' ? [key] : key === '_doc' ? [] : key.split('.')

/** Whether a value at this path would be, or hold, an encrypted one. */
export const holdsSecret = (target: ModelTarget, value: unknown, path: Path): boolean =>
  target.hasSecrets &&
  (target.isSecret(path) ||
    childrenOf(value).some(([key, child]) => holdsSecret(target, child, [...path, ...loadedAs(key)])))

/** Whether a state reaches an encrypted path under another spelling, such as `{ 'card.number': … }`. */
export function disguisesSecret(target: ModelTarget, value: unknown, path: Path = []): boolean {
  if (!target.hasSecrets || target.isSecret(path)) return false
  return childrenOf(value).some(([key, child]) =>
    (loadedAs(key).length === 1 ? disguisesSecret : holdsSecret)(target, child, [...path, ...loadedAs(key)]),
  )
}
