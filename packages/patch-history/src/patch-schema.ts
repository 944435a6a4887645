import type { AnyModel, AnySchema } from '@goosetrail/core'
import type { Include } from './includes.js'

/** The schema of `Model.Patches`. It only serves readers and indexes: rows are written through the driver. */
export function patchSchema(model: AnyModel, includes: readonly Include[]): AnySchema {
  const { Schema } = model.base
  const types = Schema.Types as unknown as Record<string, unknown>
  const instance = model.schema.path('_id')?.instance ?? ''
  const schema = new Schema(
    {
      date: { type: Date, required: true, default: Date.now },
      ops: { type: [], required: true },
      ref: { type: (instance !== 'Embedded' && types[instance]) || types.Mixed, required: true },
      revision: Number,
      context: types.Mixed,
      ...Object.fromEntries(includes.map(({ name, definition }) => [name, definition])),
      __trail: types.Mixed,
      __states: { type: types.Mixed, select: false },
    } as never,
    { minimize: false },
  )
  // Old rows have no trail, so they sort first, as they should.
  return schema.index({ ref: 1, '__trail.epoch': 1, '__trail.revision': 1 })
}
