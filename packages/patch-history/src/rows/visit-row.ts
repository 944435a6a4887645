import type { PatchOperation } from '@goosetrail/core'
import { type Doc, fromPointer, isDoc, type VisitRow } from '@goosetrail/core/kit'
import { positioned } from './secrets.js'

export type MapValue = Parameters<VisitRow>[1]

export function visitOperation(operation: PatchOperation, map: MapValue): PatchOperation {
  const visited: Doc = { ...operation }
  const path = positioned(fromPointer(operation.path))
  if (visited.value !== undefined) visited.value = map(visited.value, path)
  if (visited.originalValue !== undefined) visited.originalValue = map(visited.originalValue, path)
  return visited as PatchOperation
}

/** A copy of a row, with the values visited that both formats have. */
export function visitShared(row: Doc, map: MapValue): Doc {
  const visited = { ...row }
  if (isDoc(row.__trail) && row.__trail.checksums !== undefined) {
    visited.__trail = { ...row.__trail, checksums: map(row.__trail.checksums, null) }
  }
  if (isDoc(row.__states)) {
    visited.__states = Object.fromEntries(Object.entries(row.__states).map(([name, state]) => [name, map(state, [])]))
  }
  return visited
}
