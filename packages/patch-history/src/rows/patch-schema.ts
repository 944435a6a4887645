import type { AnyModel, AnySchema } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { Include } from '../includes.js'
import { rowSchema } from './row-schema.js'

/** The schema of `Model.Patches`. */
export function patchSchema(model: AnyModel, includes: readonly Include[]): AnySchema {
  const types = model.base.Schema.Types as unknown as Doc
  const instance = model.schema.path('_id')?.instance ?? ''
  return rowSchema(model, 'ref', {
    ops: { type: [], required: true },
    ref: { type: (instance !== 'Embedded' && types[instance]) || types.Mixed, required: true },
    ...Object.fromEntries(includes.map(({ name, definition }) => [name, definition])),
  })
}
