import { type Change, type Context, diff, type ModelTarget, type PatchOperation } from '@goosetrail/core'
import { type Doc, fromPointer, isDoc, type VisitRow } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import { type Include, pathOf } from './includes.js'
import { checksumOf, type TrackedState } from './tracked-state.js'

export const ROW_FORMAT = 1

/** A prime, so that no regular pattern of unrecorded writes can skip every snapshot. */
const SNAPSHOT_EVERY = 31

export interface RowTrail {
  /** The row format. */
  readonly v: number
  readonly kind: Change['kind']
  readonly epoch: Types.ObjectId
  readonly revision: number
  /** The checksums of the tracked state, `<before>.<after>`. Sealed, if the model has encrypted fields. */
  readonly checksums: unknown
  readonly intent?: string | undefined
  /** Here only if an include has taken the name `context`. */
  readonly context?: Context
}

/** A row of a patch collection. Those that mongoose-patch-history wrote have only the first four fields. */
export interface PatchRow {
  readonly _id: Types.ObjectId
  readonly date: Date
  readonly ops: readonly PatchOperation[]
  readonly ref: unknown
  readonly revision?: number
  readonly context?: Context
  readonly __trail?: RowTrail
  /** Whole tracked states: `before` where the history has no earlier start, `after` at intervals. */
  readonly __states?: { readonly before?: Doc; readonly after?: Doc }
  readonly [include: string]: unknown
}

export interface RowMaking {
  readonly target: ModelTarget
  readonly tracked: TrackedState
  readonly originalValues: boolean
}

function visitOps(ops: readonly PatchOperation[], map: Parameters<VisitRow>[1]): PatchOperation[] {
  return ops.map((op) => ({
    ...op,
    ...('value' in op && { value: map(op.value, fromPointer(op.path)) }),
    ...('originalValue' in op && { originalValue: map(op.originalValue, fromPointer(op.path)) }),
  }))
}

export function rowVisitor(includes: readonly Include[]): VisitRow {
  return (row, map) => {
    const visited = { ...row }
    if (Array.isArray(row.ops)) visited.ops = visitOps(row.ops, map)
    if (isDoc(row.__trail)) visited.__trail = { ...row.__trail, checksums: map(row.__trail.checksums, null) }
    if (isDoc(row.__states)) {
      visited.__states = Object.fromEntries(Object.entries(row.__states).map(([side, state]) => [side, map(state, [])]))
    }
    for (const include of includes) {
      if (row[include.name] !== undefined) visited[include.name] = map(row[include.name], pathOf(include))
    }
    return visited
  }
}

/** The row for a change, or undefined if only excluded values moved. `included` gives its included fields. */
export function rowFor(
  { target, tracked, originalValues }: RowMaking,
  change: Change,
  included: () => Doc,
): PatchRow | undefined {
  const { kind, epoch, revision, context, intent, exact } = change
  const before = exact.before ? tracked.of(exact.before) : {}
  const after = exact.after ? tracked.of(exact.after) : {}
  // Readers of this format know only add, replace and remove.
  const ops = diff(before, after, { moves: false, originalValues, whole: (path) => target.isSecret(path) })
  if (kind === 'update' && ops.length === 0) return undefined

  const needsBaseline = kind !== 'create' && !change.marks.includes(tracked.mark)
  const needsSnapshot = kind === 'update' && revision % SNAPSHOT_EVERY === 0
  const states = {
    ...(needsBaseline && { before: target.storedForm(before, []) as Doc }),
    ...(needsSnapshot && { after: target.storedForm(after, []) as Doc }),
  }
  const checksums = target.storedForm(`${checksumOf(before)}.${checksumOf(after)}`, null)
  const includes = included()
  return {
    _id: new target.bson.ObjectId(),
    date: change.at,
    ops: visitOps(ops, (value, path) => target.storedForm(value, path)),
    ref: change.id,
    revision,
    context,
    ...includes,
    __trail: { v: ROW_FORMAT, kind, epoch, revision, checksums, intent, ...('context' in includes && { context }) },
    ...((needsBaseline || needsSnapshot) && { __states: states }),
    __v: 0,
  }
}
