import type { Doc } from '../1-values/doc.js'
import { identical } from '../1-values/equal.js'
import type { Image } from '../2-contract/image.js'

/** What a write did, from which each method's result is made. */
export interface Outcome {
  readonly matched: number
  readonly modified: number
  readonly before?: Image | null
  readonly after?: Image | null
  readonly upserted?: boolean
  /** The document for a `findOneAnd…` with a projection that only the server can apply. */
  readonly projected?: Doc | null
}

export const NO_MATCH: Outcome = { matched: 0, modified: 0 }

export const addOutcomes = (a: Outcome, b: Outcome): Outcome => ({
  matched: a.matched + b.matched,
  modified: a.modified + b.modified,
})

/** Whether a write left a document as it was: by itself, or once amendments had put back what it dropped. */
export const isUnmodified = (before: Image, stored: Image | null, amended: Image | null | undefined): boolean =>
  stored !== null &&
  (identical(before.exact, stored.exact) || (amended !== stored && identical(before.exact, amended?.exact)))
