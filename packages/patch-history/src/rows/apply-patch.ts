import type { ModelTarget, PatchOperation } from '@goosetrail/core'
import { type Doc, fromPointer, isDoc, setOwn, valueAt } from '@goosetrail/core/kit'
import type { State } from './row.js'
import { holdsSecret, positioned } from './secrets.js'

/** Any operation of RFC 6902. Only git-goose wrote the last two. */
export type AnyOperation =
  PatchOperation | { op: 'copy'; path: string; from: string } | { op: 'test'; path: string; value: unknown }

const MISFIT = Symbol('misfit')

interface Edit {
  readonly op: 'add' | 'replace' | 'remove'
  readonly keys: readonly string[]
  readonly value?: unknown
}

/**
 * The state after a patch, or undefined if the patch cannot fit. Nothing is mutated, and unchanged parts are shared.
 * An operation whose target or parent is missing is applied all the same, and `onMisfit` hears of it.
 * Given a `target`, no value is moved or copied into or out of its encrypted paths.
 */
export function applyPatch(
  start: State,
  ops: readonly AnyOperation[],
  onMisfit?: () => void,
  target?: ModelTarget,
): State | undefined {
  const copies = new Set<unknown>()
  function writable<T>(container: T, copy: (original: T) => T): T {
    const result = copies.has(container) ? container : copy(container)
    copies.add(result)
    return result
  }

  function edited(node: unknown, edit: Edit, depth: number): unknown {
    const key = edit.keys[depth]
    if (key === undefined) return edit.op === 'remove' ? null : edit.value
    if (node === undefined) {
      onMisfit?.()
      return edit.op === 'remove' ? undefined : edited(key === '0' || key === '-' ? [] : {}, edit, depth)
    }
    const isLast = depth === edit.keys.length - 1
    const removes = isLast && edit.op === 'remove'
    const adds = isLast && edit.op === 'add'
    const old = valueAt(node, [key])
    const child = edited(old, edit, depth + 1)
    if (child === MISFIT) return MISFIT

    if (Array.isArray(node)) {
      const index = key === '-' ? node.length : /^(0|[1-9]\d*)$/.test(key) ? Number(key) : -1
      if (!(index >= 0 && index < node.length + Number(adds))) return MISFIT
      const array = writable(node, (original) => original.slice())
      if (removes) array.splice(index, 1)
      else array.splice(index, adds ? 0 : 1, child)
      return array
    }
    if (!isDoc(node)) return MISFIT
    if (isLast && !adds && old === undefined) onMisfit?.()
    const object = writable<Doc>(node, (original) => ({ ...original }))
    if (removes || child === undefined) delete object[key]
    else setOwn(object, key, child)
    return object
  }

  let state: unknown = start
  for (const operation of ops) {
    const keys = fromPointer(operation.path)
    if (operation.op === 'move' || operation.op === 'copy') {
      const from = fromPointer(operation.from)
      const value = valueAt(state, from)
      if (value === undefined || (target && [from, keys].some((at) => holdsSecret(target, value, positioned(at)))))
        return undefined
      if (operation.op === 'move') state = edited(state, { op: 'remove', keys: from }, 0)
      // The value is about to be in two places, so it must no longer be changed where it is.
      else copies.clear()
      state = edited(state, { op: 'add', keys, value }, 0)
      if (operation.op === 'copy') copies.clear()
    } else if (operation.op !== 'test') {
      state = edited(state, { op: operation.op, keys, value: 'value' in operation ? operation.value : undefined }, 0)
    }
    if (state === MISFIT) return undefined
  }
  return state === null || isDoc(state) ? state : undefined
}
