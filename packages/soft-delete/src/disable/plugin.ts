import type { SharedOptions } from '../explicit/dialect.js'
import { explicitPlugin } from '../explicit/plugin.js'

export interface DisableOptions extends SharedOptions {
  /** Stores when a document was disabled. */
  disabledAt?: boolean
  /** Stores who disabled a document. */
  disabledBy?: boolean
  /** The schema type of `disabledBy`. Default: ObjectId. */
  disabledByType?: unknown
  /** With false, `doc.disable()` saves without validating. */
  validateBeforeDisable?: boolean
}

export const OVERRIDABLE = ['countDocuments', 'find', 'findOne', 'findOneAndUpdate', 'updateMany'] as const

/** Adds a `disabled` flag, with `disable` and `enable` on documents and models. */
export const disable = explicitPlugin<DisableOptions>({
  plugin: 'disable',
  title: 'disable',
  field: 'disabled',
  names: { intents: { hide: 'disable', show: 'enable' }, with: 'withDisabled', only: 'onlyDisabled' },
  methods: { hide: 'disable', show: 'enable' },
  validation: { hide: 'validateBeforeDisable' },
  overridable: OVERRIDABLE,
})
