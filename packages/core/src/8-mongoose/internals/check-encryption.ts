import type { Doc } from '../../1-values/doc.js'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import type { AnyModel } from './internals.js'

function flawOf({ Document, Query, Schema }: AnyModel['base']): string | undefined {
  const sourceOf = (holder: object, name: string) => String((holder as Doc)[name])
  const missing = ['isInit', 'isSelected', 'isModified', 'markModified', 'toObject'].find(
    (name) => !(name in Document.prototype),
  )
  if (!Array.isArray(Object(new Schema()).plugins)) return 'schemas do not list their plugins'
  if (missing) return `documents have no ${missing}`
  if (!sourceOf(Document.prototype, '$__getValue').includes('_doc')) return 'documents do not keep their values in _doc'
  if (!sourceOf(Document.prototype, '$__setSchema').includes('$__schema')) return 'documents have no $__schema'
  if (!/\bexec\b/.test(sourceOf(Query.prototype, 'then'))) return 'awaiting a query does not call exec'
  // Releases without `unique: [true, message]` lack the method too.
  if (
    '_transformDuplicateKeyError' in Schema.prototype &&
    !sourceOf(Schema.prototype, '_transformDuplicateKeyError').includes('_duplicateKeyErrorMessagesByPath')
  )
    return 'it keeps the messages of unique indexes elsewhere'
  return undefined
}

/** Throws unless this model's Mongoose has all that encryption relies on: documents' state, indexes and row checks. */
export function checkEncryptionInternals({ base, modelName }: AnyModel): void {
  const flaw = flawOf(base)
  if (!flaw) return
  throw new GoosetrailError(
    'UNSUPPORTED_MONGOOSE',
    `Goosetrail cannot encrypt ${modelName} on Mongoose ${base.version}: ${flaw}. Use a current release of Mongoose 8 or 9.`,
  )
}
