import { diff, type PatchOperation, type PathMatcher } from '@goosetrail/core'
import type { ReplaceValue } from '@goosetrail/core/internal'
import { type Doc, equal, fromPointer, type Path } from '@goosetrail/core/kit'
import { type HistoryStore, openRow } from '../history-store.js'
import { checksumsIn, startOf, step } from '../replay/step.js'
import { isOld, type Row, type State } from '../rows/row.js'

// Changing a past value changes the checksums of all states that had it. Each checksum that a replay confirms is made
// anew, and the others are left: so a sound history stays sound, and a break stays a break.

function oldestFirst(a: Row, b: Row): number {
  const place = (row: Row) =>
    isOld(row) ? ['', row.date.getTime()] : [String(row.__trail?.epoch), row.__trail?.revision ?? 0]
  const [first, second] = [a, b].map((row) => [...place(row), String(row._id)]) as [string[], string[]]
  const differing = first.findIndex((part, index) => part !== second[index])
  return (first[differing] as string) < (second[differing] as string) ? -1 : 1
}

/** The row with these operations in place of its own, in a form that every reader of its format knows. */
function withOps({ format }: HistoryStore, row: Row, ops: readonly PatchOperation[]): Row {
  if (format.name === 'patch') return { ...row, ops }
  const __trail = row.__trail && { ...row.__trail, opaque: undefined }
  return { ...row, patch: { type: 'json-patch', ops }, ...(__trail && { __trail }) }
}

/** See `RowReader.replaceValues`. */
export function replaceValues(
  store: HistoryStore,
  stored: readonly Row[],
  paths: PathMatcher,
  replace: ReplaceValue,
): Doc[] {
  const { target, format } = store
  const isErased = (path: Path) => paths(path) && replace(null, path) === undefined
  const replacedIn = (state: State) => state && format.stateOf(paths.map(state, replace))
  const rows = stored.map((row) => openRow(store, row)).sort(oldestFirst)

  const renewed = new Map<string, string>()
  let state: State | undefined = null
  const steps = rows.map((row) => {
    const before = startOf(row) === undefined ? state : startOf(row)
    state = step(store, state, row)
    for (const each of isOld(row) ? [] : [before, state]) {
      if (each !== undefined) renewed.set(format.checksumOf(each, row), format.checksumOf(replacedIn(each), row))
    }
    return { row, before, after: state }
  })

  function withValuesReplaced(row: Row, before: State | undefined, after: State | undefined): Row {
    const ops = format.opsOf(row)
    const isDropped = (op: PatchOperation) =>
      [op.path, 'from' in op ? op.from : op.path].some((pointer) => isErased(fromPointer(pointer)))
    const kept = ops?.some(isDropped)
      ? withOps(
          store,
          row,
          ops.filter((op) => !isDropped(op)),
        )
      : row
    const visited = format.visit(kept, (value, path) => (path ? paths.map(value, replace, path) : value)) as Row
    if (before === undefined || after === undefined) return ops ? visited : withOps(store, visited, [])
    const [from, to] = [replacedIn(before), replacedIn(after)]
    const isUntouched = equal(from, before) && equal(to, after)
    const leadsThere = () => format.checksumOf(format.apply(from, visited) ?? null, row) === format.checksumOf(to, row)
    if (isUntouched || (ops && (isOld(row) || leadsThere()))) return visited
    // A custom patcher's patch cannot be edited, and an object may have been left empty.
    return withOps(store, visited, diff(from ?? {}, to ?? {}, { moves: false, whole: (path) => target.isSecret(path) }))
  }

  const changed = steps.flatMap(({ row, before, after }) => {
    let result = withValuesReplaced(row, before, after)
    const checksums = checksumsIn(row)
      .map((checksum) => renewed.get(checksum) ?? checksum)
      .join('.')
    if (result.__trail?.checksums) result = { ...result, __trail: { ...result.__trail, checksums } }
    return equal(result, row) ? [] : [format.visit(result, (value, path) => target.seal(value, path))]
  })
  // What an interruption leaves of the older rows then still replays from its start.
  return changed.reverse()
}
