import { type ModelTarget, matchPaths, type PatchOperation, type PathMatcher } from '@goosetrail/core'
import { type Doc, equal, isDoc, plainNumbers } from '@goosetrail/core/kit'
import { checksumOf, checksumsOf } from '../checksum.js'
import { applyPatch } from '../rows/apply-patch.js'
import { jsonForm } from '../rows/json-form.js'
import { SNAPSHOT_EVERY } from '../rows/patch-format.js'
import type { Row, RowFormat, RowTrail, State } from '../rows/row.js'
import { type MapValue, visitOperation, visitShared } from '../rows/visit-row.js'
import type { TrackedState } from '../tracked-state.js'
import { type ContextualGitConfig, setting } from './config.js'
import { builtInPatch, type Diff, expand, isBuiltIn, isBuiltInName, minify, patcherFor } from './patchers.js'

/** A copy that an application's patcher can use freely. */
export const copyFor = (target: ModelTarget, state: State): State => plainNumbers(target.exactForm(state)) as State

function readableOps(row: Doc): unknown[] | undefined {
  const { type, ops } = row.patch as Diff
  return isBuiltInName(type) && !(row as Row).__trail?.opaque ? ((ops ?? []) as unknown[]) : undefined
}

function visit(row: Doc, map: MapValue): Doc {
  const visited = visitShared(row, map)
  if (isDoc(row.snapshot)) visited.snapshot = map(row.snapshot, [])
  if (!isDoc(row.patch)) return visited
  const ops = readableOps(row)?.map((operation) => {
    const mapped = visitOperation(expand(operation) as PatchOperation, map)
    return Array.isArray(operation) ? minify(mapped) : mapped
  })
  // A custom patcher's patch can hold secrets anywhere, so it is sealed as a whole.
  visited.patch = { ...row.patch, ops: ops ?? map(row.patch.ops, null) }
  return visited
}

/** The rows of git-goose. */
export function commitFormat(target: ModelTarget, tracked: TrackedState, config: ContextualGitConfig): RowFormat {
  const matchers = new Map<string, PathMatcher>()
  function matcherFor(patterns: readonly string[]): PathMatcher {
    const key = JSON.stringify(patterns)
    return matchers.get(key) ?? (matchers.set(key, matchPaths(patterns)).get(key) as PathMatcher)
  }

  // Timestamps can move with no commit, and a patcher may work on JSON, so checksums leave both differences out.
  const checked = (state: State, untracked?: readonly string[]) =>
    jsonForm((untracked ? matcherFor(untracked) : target.untracked).map(state ?? {}, () => undefined)) as Doc

  return {
    name: 'git',
    refField: 'refId',
    oldRef: (id) => ({ $or: [{ refId: { $eq: id } }, { target: { $eq: id } }] }),
    oldRowsAreJson: false,
    stateOf: (document) => tracked.withStamps(document),
    visit,

    snapshotEvery() {
      const window = setting(config, 'snapshotWindow')
      return window < 0 ? 0 : Math.max(window, SNAPSHOT_EVERY)
    },

    checksumOf: (state, row) => checksumOf(checked(state, row?.__trail?.untracked)),
    checksumsOf: (before, after) => checksumsOf(checked(before), checked(after)),

    async body({ id, revision, before, after, change }) {
      // A write to `trail: false` paths alone makes no commit, although it moves the timestamps.
      const mayBeUnrecorded = change && before && after && target.unrecorded.patterns.length > 0
      if (mayBeUnrecorded && equal(tracked.of(before), tracked.of(after))) return undefined
      const type = setting(config, 'patcher')
      const ops = isBuiltIn(type)
        ? (builtInPatch(type, before, after, { whole: (path) => target.isSecret(path) }) ?? [])
        : await patcherFor(type).create(copyFor(target, before), copyFor(target, after))
      if (change && (ops === null || ops === undefined)) return undefined
      const window = setting(config, 'snapshotWindow')
      const trail = { untracked: target.untracked.patterns, opaque: !isBuiltIn(type) || undefined }
      return {
        refId: id,
        patch: { type, ops: ops ?? null },
        ...(window > 0 && (revision - 1) % window === 0 && { snapshot: after }),
        __trail: trail as RowTrail,
      }
    },

    apply(state, row, onMisfit) {
      const readable = readableOps(row)
      if (readable) return applyPatch(state, readable.map(expand), onMisfit, target)
      const { type, ops } = row.patch as Diff
      const patcher = patcherFor(type)
      if (ops === null) return state
      try {
        return target.exactForm(patcher.apply(copyFor(target, state), plainNumbers(ops)) ?? null) as State
      } catch {
        // After a break a patch may not fit, and each patcher has its own way of saying so.
        return undefined
      }
    },

    opsOf: (row) => readableOps(row)?.map(expand) as PatchOperation[] | undefined,
    snapshotOf: (row) => row.snapshot as State | undefined,
  }
}
