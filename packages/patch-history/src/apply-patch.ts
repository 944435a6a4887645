import type { PatchOperation } from '@goosetrail/core'
import { type Doc, fromPointer, isDoc, setOwn, valueAt } from '@goosetrail/core/kit'

/** Applies `add`, `replace` and `remove` operations, in place. Undefined if one of them does not fit the state. */
export function applyPatch(start: Doc, ops: readonly PatchOperation[]): Doc | undefined {
  let state = start
  for (const operation of ops) {
    if (operation.op === 'move') return undefined
    const keys = fromPointer(operation.path)
    const key = keys.pop()
    // mongoose-patch-history lost empty objects on saving, so its operations can lack a value.
    const value = 'value' in operation ? operation.value : {}
    const parent = valueAt(state, keys)
    if (key === undefined) {
      if (!isDoc(value)) return undefined
      state = value
    } else if (Array.isArray(parent)) {
      const index = key === '-' ? parent.length : Number(key)
      if (!(index < parent.length + (operation.op === 'add' ? 1 : 0))) return undefined
      parent.splice(index, operation.op === 'add' ? 0 : 1, ...(operation.op === 'remove' ? [] : [value]))
    } else if (!isDoc(parent)) return undefined
    else if (operation.op === 'remove') delete parent[key]
    else setOwn(parent, key, value)
  }
  return state
}
