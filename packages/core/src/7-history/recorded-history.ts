import type { Doc, Path } from '../1-values/doc.js'
import type { PathMatcher } from '../1-values/paths/match-paths.js'
import type { SideCollection } from '../2-contract/target.js'
import type { RowReader } from './row-reader.js'

/** Where a format keeps what every reader of history asks for. Each member is a dotted path in its rows. */
export interface RowLayout {
  /** The document's id. */
  readonly id: string
  readonly time: string
  /** The life of the id, and the place in that life. Rows of the replaced packages have neither. */
  readonly epoch: string
  readonly revision: string
  /** The context, which holds `id`, `actor`, `reason` and `meta`. */
  readonly context: string
  /** The format's own field for the user, if it has one. Rows without a context name them there. */
  readonly actor?: string | undefined
  /** For a format that folds old rows into one: the ids of the contexts whose rows it has replaced. */
  readonly foldedContexts?: string | undefined
}

/** One model's rows in one collection. */
export interface RowSource {
  readonly side: SideCollection
  readonly layout: RowLayout
  /** Picks them from among other models' rows. */
  readonly filter: Doc
}

/** What a recorder tells core of the history that it keeps, so that tools can work across recorders. */
export interface RecordedHistory {
  /** The name of the row format, such as `'patch'`. */
  readonly format: string
  /** Where the rows are. A history that lives inside its documents has none. */
  sources(): readonly RowSource[]
  /** Whether the recorder's own options let the value at this path into its rows. */
  records(path: Path): boolean
  /** The paths whose values the recorder hides as secrets. Tools mask them in every recorder's rows. */
  redacted?(): PathMatcher
  /** For a history inside its documents: the array that holds it. An entry's time is in epoch milliseconds. */
  readonly inline?: { readonly field: string; readonly layout: RowLayout }
  /** Without it, tools list the changes with no fields, cannot undo them, and can only erase whole rows. */
  readonly reader?: RowReader
}
