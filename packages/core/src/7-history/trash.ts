import type { Doc } from '../1-values/doc.js'
import type { Context } from '../2-contract/context.js'

/** What a plugin that hides deleted documents tells core, so that tools can list them, and delete softly. */
export interface Trash {
  /** The raw filter for hidden documents. */
  readonly filter: Doc
  /** The paths that say when a document was deleted, and by whom. */
  readonly timePath: string | undefined
  readonly actorPath: string | undefined
  /** The `intent` of a write that hides a document, and of one that brings it back. */
  readonly intents: { readonly hide: string; readonly show: string }
  isHidden(document: Doc): boolean
  /** The document as a delete in this context would leave it. */
  hidden(document: Doc, context: Context): Doc
  /** The document as a restore would leave it. */
  shown(document: Doc): Doc
}
