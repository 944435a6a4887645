import type { Write } from '../operations/operation.js'
import type { Doc } from '../values/doc.js'

/** A write that stores its own amendments, and so needs no capture. */
export interface Shortcut {
  readonly write: Write
  /** What an insert or a `guarded` write stores besides the caller's values, to show on the caller's document. */
  readonly amendment?: Readonly<Doc>
  /** Paths to read back in the same round trip, for the document that is being saved. */
  readonly readBack?: readonly string[]
  /** For a save: the filter holds a guess about the document. After a miss, core captures the original write. */
  readonly guarded?: boolean
  /**
   * Whether an error means that the write met a document it cannot handle. Core then captures the original write,
   * which must be safe to repeat. An error ends a transaction, so this is of no use in one.
   */
  gaveUp?(error: unknown): boolean
}
