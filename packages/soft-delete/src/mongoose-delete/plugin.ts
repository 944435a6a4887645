import type { SharedOptions } from '../explicit/dialect.js'
import { explicitPlugin } from '../explicit/plugin.js'
import { DELETED } from '../flag/flag.js'
import { NAME } from '../setup.js'

export interface MongooseDeleteOptions extends SharedOptions {
  /** Stores when a document was deleted. */
  deletedAt?: boolean
  /** Stores who deleted a document. */
  deletedBy?: boolean
  /** The schema type of `deletedBy`. Default: ObjectId. */
  deletedByType?: unknown
  /** With false, `doc.delete()` saves without validating. */
  validateBeforeDelete?: boolean
  /** With false, `doc.restore()` saves without validating. */
  validateBeforeRestore?: boolean
}

export const OVERRIDABLE = [
  'aggregate',
  'countDocuments',
  'distinct',
  'find',
  'findOne',
  'findOneAndUpdate',
  'updateMany',
  'updateOne',
] as const

/** Adds a `deleted` flag, with `delete` and `restore` on documents and models. Mongoose's own deletes stay real. */
export const mongooseDelete = explicitPlugin<MongooseDeleteOptions>({
  plugin: NAME,
  title: 'mongooseDelete',
  field: 'deleted',
  names: DELETED,
  methods: { hide: 'delete', show: 'restore' },
  validation: { hide: 'validateBeforeDelete', show: 'validateBeforeRestore' },
  overridable: OVERRIDABLE,
})
