// For Goosetrail's own packages, which are released together with core. It is no public API, and changes freely.
export { asDocument, withPlainDocuments } from './1-values/as-document.js'
export { collect } from './1-values/collect.js'
export { pairElements } from './1-values/diff/pair-elements.js'
export { DistinctValues } from './1-values/distinct-values.js'
export { isWithin, overlap } from './1-values/doc.js'
export { plainReply } from './1-values/exact-form.js'
export { addToGroup, groupBy } from './1-values/group-by.js'
export { asObjectId, idForms, idKey, isQuery } from './1-values/id-forms.js'
export { mapLimited } from './1-values/map-limited.js'
export { idIfDocument } from './1-values/mongoose-document.js'
export { retentionLimitOf } from './1-values/options/retention-limit.js'
export { pathsOf, withoutWritesTo } from './1-values/update-paths.js'
export type { RowPlaces } from './2-contract/advanced-stages.js'
export type { Captured } from './2-contract/change.js'
export { Image } from './2-contract/image.js'
export { marksOf, type Revision } from './2-contract/revision.js'
export { globalSettings } from './2-contract/settings.js'
export { type StreamStamp, stampOf } from './2-contract/stream-stamp.js'
export { backOff } from './3-server/back-off.js'
export { EventCursor, type StreamEvent } from './3-server/follower/event-cursor.js'
export {
  documentKey,
  FOLLOWER_COLLECTIONS,
  type FollowedCollection,
  type FollowerError,
  type FollowerState,
  followerCollection,
  readFollowerState,
} from './3-server/follower/follower-state.js'
export { hasImages, noteFollowed } from './3-server/follower/following.js'
export { actorKey, type Forgotten, type ForgottenActor, noteForgotten } from './3-server/follower/forgotten.js'
export { type DeleteProof, ownDeletes } from './3-server/follower/own-deletes.js'
export { placeOfRow, placesOfChange, type Receipt, rowsAt } from './3-server/follower/receipts.js'
export { newestPosition, positionPast } from './3-server/follower/stream-position.js'
export { latestRead, type Readable, streamAggregate } from './3-server/reads.js'
export { DUPLICATE_KEY, isTransient } from './3-server/server-errors.js'
export { topologyOf } from './3-server/topology.js'
export { inCallersTransaction, transactionOf } from './3-server/transactions/callers-transaction.js'
export { acknowledged, despiteWriteConcern, writeConcernFailureIn } from './3-server/write-concern.js'
export { movesTracked } from './4-capture/unit-of-work.js'
export { isLenient, RecorderFailure } from './5-stages/record.js'
export { Engine } from './6-pipeline/engine.js'
export { recordDeferred } from './6-pipeline/write-pipeline.js'
export { awaitFollower } from './7-history/await-follower.js'
export { hiddenIn, type Origin, originOf } from './7-history/event-origin.js'
export { ExcludedPaths } from './7-history/excluded-paths.js'
export { findRows, type RowRange } from './7-history/find-rows.js'
export { followerStatusOf, type StoredFollowerStatus } from './7-history/follower-status.js'
export { encodeDocument, encodeFilter, matchDocuments } from './7-history/match-documents.js'
export { oncePerCollection } from './7-history/once-per-collection.js'
export { cursorOf, newestFirst, type Position, positionOf, takePage } from './7-history/page.js'
export { type PruneResult, pruneRows } from './7-history/prune-rows.js'
export {
  type FieldChange,
  HIDING_INTENTS,
  type ReplaceValue,
  type RowReader,
  type RowSummary,
  type States,
} from './7-history/row-reader.js'
export type { Trash } from './7-history/trash.js'
export { decodeAnyway, unindexedFilters } from './7-history/unreadable-secrets.js'
export { statementTo, writeBack } from './7-history/write-back.js'
export { castAt } from './8-mongoose/accessing/cast-id.js'
export { castJobFilter } from './8-mongoose/accessing/cast-job-filter.js'
export { discriminatorOf, isDiscriminatorFor } from './8-mongoose/accessing/discriminator-filter.js'
export { type RegisteredModel, registryOf } from './8-mongoose/accessing/registry.js'
export { applicationsOfPlugin } from './8-mongoose/applying/global-plugins.js'
export { relatedSchemas } from './8-mongoose/attaching/discriminators.js'
export { checkEncryptionInternals } from './8-mongoose/internals/check-encryption.js'
export {
  callMethod,
  isNestedIn,
  isUnsaved,
  modelOf,
  schemaOf,
  scopeEmptySaves,
  valuesOf,
  whereOf,
} from './8-mongoose/internals/document-state.js'
export { mongooseOf, type SchemaInternals, schemaInternals } from './8-mongoose/internals/internals.js'
export { preOnce } from './8-mongoose/internals/pre-once.js'
export {
  appendsCallback,
  castUpdateOf,
  checkDeleteHookInternals,
  documentUpdate,
  type HookedQuery,
  observeQueries,
  runAs,
  setDeleteHookArgument,
  timestampsOptionOf,
} from './8-mongoose/internals/query-hooks.js'
export { wrapMethod } from './8-mongoose/internals/wrap-method.js'
export { checkRowCalls, type RowCall, type RowCollection } from './8-mongoose/row-models/row-checks.js'
export { giveWayToApplication, listedSideModel } from './8-mongoose/row-models/side-names.js'
export { TOOL_INDEX_PREFIX } from './8-mongoose/row-models/tool-indexes.js'
export { castParsed } from './8-mongoose/schemas/cast-parsed.js'
export { type Declaration, fieldAt, isReservedPath } from './8-mongoose/schemas/field-at.js'
export { copyDuplicateKeyMessage, mapIndexes } from './8-mongoose/schemas/map-indexes.js'
export { stampingOf, withMongooseStamps } from './8-mongoose/schemas/mongoose-stamps.js'
export {
  elementOf,
  type Field,
  fieldsOf,
  mapValueOf,
  subdocumentsOf,
  subschemasOf,
  variantFor,
  variantsOf,
} from './8-mongoose/schemas/walk-schema.js'
export { warnOfUnknownPaths } from './8-mongoose/schemas/warn-of-unknown-paths.js'
