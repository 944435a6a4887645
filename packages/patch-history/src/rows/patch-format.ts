import { type AnyModel, diff, type ModelTarget, type PatchOperation } from '@goosetrail/core'
import type { Path } from '@goosetrail/core/kit'
import { checksumOf, checksumsOf } from '../checksum.js'
import { type Include, includedValues, pathOf } from '../includes.js'
import { applyPatch } from '../replay/apply-patch.js'
import type { TrackedState } from '../tracked-state.js'
import type { PatchRow, Row, RowFormat, RowTrail } from './row.js'
import { visitOperation, visitShared } from './visit-row.js'

export const SNAPSHOT_EVERY = 32

export interface PatchFormatParts {
  readonly target: ModelTarget
  readonly tracked: TrackedState
  readonly includes: readonly Include[]
  readonly originalValues: boolean
  patches(): AnyModel
}

// mongoose-patch-history lost empty objects on saving, so its operations can lack a value.
const opsOf = (row: Row): PatchOperation[] =>
  (row as PatchRow).ops.map((op) => (op.op === 'remove' || 'value' in op ? op : ({ ...op, value: {} } as never)))

/** The rows of mongoose-patch-history and mongoose-patch-audit. */
export function patchFormat({ target, tracked, includes, originalValues, patches }: PatchFormatParts): RowFormat {
  // Readers of this format know only add, replace and remove.
  const diffing = { moves: false, originalValues, whole: (path: Path) => target.isSecret(path) }
  const takesContext = includes.some(({ name }) => name === 'context')
  return {
    name: 'patch',
    refField: 'ref',
    oldRef: (id) => ({ ref: { $eq: id } }),
    oldJson: true,
    snapshotEvery: () => SNAPSHOT_EVERY,
    stateOf: (document) => tracked.of(document),
    checksumOf: (state) => checksumOf(state ?? {}),
    checksumsOf: (before, after) => checksumsOf(before ?? {}, after ?? {}),

    body({ id, kind, before, after, change, context }) {
      const ops = diff(before ?? {}, after ?? {}, diffing)
      if (change && kind === 'update' && ops.length === 0) return undefined
      if (includes.length === 0) return { ops, ref: id, __v: 0 }
      const included = change
        ? includedValues(includes, target, patches(), change)
        : Object.fromEntries(includes.map(({ name }) => [name, undefined]))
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

    apply: (state, row, guessed) => applyPatch(state ?? {}, opsOf(row), guessed, target),
    opsOf,
    snapshotOf: () => undefined,
  }
}
