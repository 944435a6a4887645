import { type AnyModel, type AnySchema, diff, type ModelTarget, type PatchOperation } from '@goosetrail/core'
import type { Doc, Path } from '@goosetrail/core/kit'
import { checksumOf, checksumsOf } from '../checksum.js'
import { type Include, includedValues, pathOf } from '../includes.js'
import type { TrackedState } from '../tracked-state.js'
import { applyPatch } from './apply-patch.js'
import type { PatchRow, Row, RowFormat, RowTrail } from './row.js'
import { rowSchema } from './row-schema.js'
import { visitOperation, visitShared } from './visit-row.js'

export const SNAPSHOT_EVERY = 32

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

// mongoose-patch-history lost empty objects on saving, so its operations can lack a value.
const opsOf = (row: Row): PatchOperation[] =>
  (row as PatchRow).ops.map((op) => (op.op === 'remove' || 'value' in op ? op : ({ ...op, value: {} } as never)))

/** The rows of mongoose-patch-history and mongoose-patch-audit. */
export function patchFormat(
  target: ModelTarget,
  tracked: TrackedState,
  includes: readonly Include[],
  originalValues: boolean,
  patches: () => AnyModel,
): RowFormat {
  // Readers of this format know only add, replace and remove.
  const diffing = { moves: false, originalValues, whole: (path: Path) => target.isSecret(path) }
  const takesContext = includes.some(({ name }) => name === 'context')
  return {
    name: 'patch',
    refField: 'ref',
    oldRef: (id) => ({ ref: { $eq: id } }),
    oldRowsAreJson: true,
    snapshotEvery: () => SNAPSHOT_EVERY,
    stateOf: (document) => tracked.of(document),
    checksumOf: (state) => checksumOf(state ?? {}),
    checksumsOf: (before, after) => checksumsOf(before ?? {}, after ?? {}),

    body({ id, kind, before, after, change, context }) {
      const ops = diff(before ?? {}, after ?? {}, diffing)
      if (change && kind === 'update' && ops.length === 0) return undefined
      if (includes.length === 0) return { ops, ref: id, __v: 0 }
      const included = includedValues(includes, target, patches(), change)
      return { ops, ref: id, ...included, __v: 0, ...(takesContext && { __trail: { context } as RowTrail }) }
    },

    visit(row, map) {
      const visited = visitShared(row, map)
      if (Array.isArray(row.ops)) visited.ops = row.ops.map((op) => visitOperation(op, map))
      for (const include of includes) {
        if (row[include.name] !== undefined) visited[include.name] = map(row[include.name], pathOf(include))
      }
      return visited
    },

    apply: (state, row, onMisfit) => applyPatch(state ?? {}, opsOf(row), onMisfit, target),
    opsOf,
    snapshotOf: () => undefined,
  }
}
