import type { UpdateWrite } from '../operations/operation.js'
import type { Doc } from '../values/doc.js'

/** An update of `$set`, `$unset` and `$inc` that is about to be captured. It touches no secret. */
export interface Presuming {
  readonly write: UpdateWrite
  /** The `at` of the changes that it will make. */
  readonly at: Date
  /** The plain document, where core has read it already, and what the update would make of it. */
  readonly images?: { readonly before: Readonly<Doc>; readonly after: Readonly<Doc> }
}

/** Fields that can go out with the update itself. `amend` then finds them stored. */
export interface Presumption {
  /** Dotted paths and their values. */
  readonly fields: Readonly<Doc>
  /** Needed where there are no images: an expression that holds for just those documents that the fields are right for. */
  readonly condition?: unknown
}
