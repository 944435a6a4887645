// For the viewer and the command line, which are released together with this package. It is no public API.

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
export { collect, groupBy } from '../rows.js'
export { ignoredPaths, type KnownStates, withoutIgnored } from '../states.js'
