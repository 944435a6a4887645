import type { AnyModel, AnySchema } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import { EPOCH, REVISION } from './row.js'

/** The order of a document's rows. Old rows have no trail, so they sort first, as they should. */
export const rowOrder = <Way extends 1 | -1>(way: Way) => ({ [EPOCH]: way, [REVISION]: way, _id: way })

/** The schema of a format's rows. It only serves readers and indexes: rows are written through the driver. */
export function rowSchema(model: AnyModel, refField: string, fields: Doc, options: Doc = {}): AnySchema {
  const { Schema } = model.base
  const { Mixed } = Schema.Types
  const definition = {
    date: { type: Date, required: true, default: Date.now },
    revision: Number,
    context: Mixed,
    __trail: Mixed,
    __states: { type: Mixed, select: false },
    ...fields,
  }
  return (
    new Schema(definition as never, { minimize: false, suppressReservedKeysWarning: true, ...options })
      .index({ [refField]: 1, ...rowOrder(1) })
      // Finds the stretch of a long history that a date falls in, and costs the other rows nothing.
      .index({ [refField]: 1, date: 1 }, { name: 'snapshots', partialFilterExpression: { '__trail.snapshot': true } })
  )
}
