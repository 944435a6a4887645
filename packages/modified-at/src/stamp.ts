import { matchPaths, type PathMatcher } from '@goosetrail/core'
import type { PredicateRule } from './options.js'

/** In a list of keys, these stand for each element of an array, and for each value of a map. */
export const EACH = '$'
export const EACH_KEY = '$*'

/** Where a stamp is kept. */
export interface Stamp {
  /** The keys that lead to the object that holds it. */
  readonly holder: readonly string[]
  readonly key: string
}

export interface FieldStamp extends Stamp {
  /** The key of the watched value, in the same holder. */
  readonly field: string
  /** Matches the watched value. */
  readonly watched: PathMatcher
}

export interface PredicateStamp extends Stamp, PredicateRule {
  /** The keys that lead to what the predicate gets: none for the document, some for a subdocument. */
  readonly subject: readonly string[]
}

export interface Stamps {
  readonly fields: readonly FieldStamp[]
  readonly predicates: readonly PredicateStamp[]
}

export const stampKeys = ({ holder, key }: Stamp): string[] => [...holder, key]
export const stampPath = (stamp: Stamp): string => stampKeys(stamp).join('.')
export const fieldKeys = ({ holder, field }: FieldStamp): string[] => [...holder, field]
export const fieldPath = (stamp: FieldStamp): string => fieldKeys(stamp).join('.')

/** Without positions, a pattern matches `items.0.qty` and also a pipeline's `items.qty`. */
export const patternOf = (keys: readonly string[]): string => keys.filter((key) => key !== EACH).join('.')

export const fieldStamp = (holder: readonly string[], field: string, key: string): FieldStamp => ({
  holder,
  field,
  key,
  watched: matchPaths([patternOf([...holder, field])]),
})

/** A subdocument's stamps, as those of the document that holds it at `keys`. */
export const within = (keys: readonly string[], { fields, predicates }: Stamps): Stamps => ({
  fields: fields.map(({ holder, field, key }) => fieldStamp([...keys, ...holder], field, key)),
  predicates: predicates.map((stamp) => ({ ...stamp, holder: [...keys, ...stamp.holder], subject: keys })),
})

/** Whether `keys` is `start`, or lies inside it. */
export const startsWith = (keys: readonly string[], start: readonly string[]): boolean =>
  start.length <= keys.length && start.every((key, depth) => key === keys[depth])
