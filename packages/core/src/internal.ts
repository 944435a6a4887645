// For Goosetrail's own packages, which are released together with core. It is no public API, and changes freely.
export { asDocument, withPlainDocuments } from './1-values/as-document.js'
export { pairElements } from './1-values/diff/pair-elements.js'
export { overlap } from './1-values/doc.js'
export { plainReply } from './1-values/exact-form.js'
export { asObjectId, idForms, idKey, isQuery } from './1-values/id-forms.js'
export { backOff } from './3-server/back-off.js'
export { latestRead } from './3-server/reads.js'
export { inCallersTransaction } from './3-server/transactions/callers-transaction.js'
export { acknowledged, despiteWriteConcern, writeConcernFailureIn } from './3-server/write-concern.js'
export { findRows, type RowRange } from './7-history/find-rows.js'
export { followerStatusOf, type StoredFollowerStatus } from './7-history/follower-status.js'
export { cursorOf, newestFirst, type Position, positionOf, takePage } from './7-history/page.js'
export { type PruneJob, type PruneResult, type Pruning, pruneRows } from './7-history/prune-rows.js'
export { type WriteBack, writeBack } from './7-history/write-back.js'
export { castAt } from './8-mongoose/cast-id.js'
export {
  callMethod,
  isUnsaved,
  modelOf,
  schemaOf,
  scopeEmptySaves,
  whereOf,
} from './8-mongoose/delete-hook-internals-document.js'
export { deferIndexes, preOnce, updatedAtOf } from './8-mongoose/delete-hook-internals-schema.js'
export {
  callDocumentMethod,
  checkEncryptionInternals,
  copyDuplicateKeyMessage,
  isNestedIn,
  mapIndexes,
  valuesOf,
} from './8-mongoose/encryption-internals.js'
export { checkRowCalls, type RowCall, type RowCollection } from './8-mongoose/encryption-internals-rows.js'
export { type Declaration, fieldAt } from './8-mongoose/field-at.js'
export { type SchemaInternals, schemaInternals } from './8-mongoose/internals.js'
export { type RegisteredModel, registryOf } from './8-mongoose/registry.js'
export {
  elementOf,
  type Field,
  fieldsOf,
  firstVisits,
  mapValueOf,
  type Subdocument,
  subdocumentsOf,
  subschemasOf,
  variantsOf,
} from './8-mongoose/walk-schema.js'
export { warnOfUnknownPaths } from './8-mongoose/warn-of-unknown-paths.js'
export { observeMethod, wrapMethod } from './8-mongoose/wrap-method.js'
