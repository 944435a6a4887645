import type { AnyModel, ModelTarget } from '@goosetrail/core'
import type { SideCollection, VisitRow } from '@goosetrail/core/kit'
import { type Include, includesOf } from './includes.js'
import { namesFor } from './names.js'
import type { PatchHistoryOptions } from './options.js'
import { patchSchema } from './patch-schema.js'
import { type RowMaking, rowVisitor } from './row.js'
import { TrackedState } from './tracked-state.js'

/** One model's patch collection, and all that is needed to write and read it. */
export interface Ledger extends RowMaking {
  readonly side: SideCollection & { readonly model: AnyModel }
  readonly includes: readonly Include[]
  readonly visit: VisitRow
}

export function openLedger(target: ModelTarget, options: PatchHistoryOptions): Ledger {
  const includes = includesOf(options.includes)
  const visit = rowVisitor(includes)
  const names = namesFor(target.model, options)
  const tracked = new TrackedState(target, names.name, options.excludes ?? [])
  const side = target.sideCollection({ ...names, schema: patchSchema(target.model, includes), visit })
  return { target, side, includes, visit, tracked, originalValues: options.trackOriginalValue ?? false }
}
