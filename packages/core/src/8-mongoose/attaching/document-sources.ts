import type { Doc } from '../../1-values/doc.js'
import { fingerprint } from '../../1-values/fingerprint.js'
import { isMongooseDocument } from '../../1-values/mongoose-document.js'
import { sharedState } from '../../1-values/shared-state.js'
import type { DocumentInternals, ModelInternals } from '../internals/internals.js'
import { observeMethod } from '../internals/wrap-method.js'

// Batches and a document's own queries reach the collection without their documents, whose virtuals and locals
// plugins need. This keeps the link.

const sources = sharedState('document-sources', () => new WeakMap<object, DocumentInternals>())

export function documentOf(input: object): DocumentInternals | undefined {
  return isMongooseDocument(input) ? (input as DocumentInternals) : sources.get(input)
}

export function trackDocuments(model: ModelInternals): void {
  // insertMany turns each document into a plain object through one of these.
  for (const name of ['toObject', '$__toObjectShallow']) {
    observeMethod<DocumentInternals, object>(model.prototype, name, (document, plain) => {
      if (document.$isNew && typeof plain === 'object' && plain) sources.set(plain, document)
    })
  }
  for (const name of ['updateOne', 'replaceOne', 'deleteOne']) {
    observeMethod<DocumentInternals, object>(model.prototype, name, (document, query) => {
      if (typeof query === 'object' && query) sources.set(query, document)
    })
  }
  observeMethod<unknown, { updateOne?: { filter: Doc } }[]>(
    model,
    'buildBulkWriteOperations',
    (_, operations, [documents]) => {
      const byId = new Map(
        (documents as DocumentInternals[]).map((document) => [fingerprint(document._doc._id), document]),
      )
      for (const operation of operations) {
        const document = operation.updateOne && byId.get(fingerprint(operation.updateOne.filter._id))
        if (document) sources.set(operation, document)
      }
    },
  )
}
