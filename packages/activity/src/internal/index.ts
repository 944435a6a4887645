// For the viewer and the command line, which are released together with this package. It is no public API.

export { canCountRows, changesToCount } from '../counts.js'
export { type BlamedField, blameOf } from '../documents/blame.js'
export { compareStates, type DocumentState } from '../documents/compare.js'
export { collectionOf, documentOf, type RecordedDocument } from '../documents/document-of.js'
export { type Mask, maskOf, NO_MASK } from '../documents/mask.js'
export { applyRestore, planRestore, type RestorePlan } from '../documents/restore.js'
export { lastStateOf, type Point, parsePoint, stateAt } from '../documents/state-at.js'
export { feedOfDocument, pointOf, type TimelineItem, timelineOf } from '../documents/timeline.js'
export { undeclaredFields } from '../documents/undeclared-fields.js'
export { actorIdOf } from '../feed/actor-id.js'
export { changesBetween } from '../feed/field-changes.js'
export { bsonOf, collectionsFor, type FeedItem, feedOf, inOrderOfRevisions } from '../feed/find.js'
export { checkedQuery, cursorAt, type FeedQuery } from '../feed/query.js'
export { streamsFor } from '../feed/row-streams.js'
export { type MissingIndex, missingIndexes, onIndex } from '../indexes.js'
export {
  collectionsOf,
  memberFor,
  type RecordedCollection,
  recordedCollections,
  type Source,
} from '../recorded-collections.js'
export { ignoredPaths, type KnownStates, withoutIgnored } from '../states.js'
export type { Reversal } from '../undo/reversal.js'
export { reversalBatches } from '../undo/touched-documents.js'
export { undo } from '../undo/undo.js'
