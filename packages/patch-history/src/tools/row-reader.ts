import { type FieldChange, HIDING_INTENTS, type RowReader } from '@goosetrail/core/internal'
import { type Doc, fromPointer, plainNumbers, toPointer } from '@goosetrail/core/kit'
import { type HistoryStore, openRow } from '../history-store.js'
import type { Row } from '../rows/row.js'
import { replaceValues } from './replace-values.js'
import { idIn, statesAround } from './states-around.js'

const KINDS = { add: 'add', replace: 'edit', move: 'edit', remove: 'remove' } as const

/** A patch alone has the old values only under `trackOriginalValue`. */
function changesIn({ format, target }: HistoryStore, row: Row): FieldChange[] {
  return (format.opsOf(row) ?? []).flatMap((operation) => {
    const { op, path, value, originalValue } = operation as typeof operation & Doc
    const keys = fromPointer(path)
    if (!KINDS[op] || keys.length === 0 || target.untracked(keys)) return []
    const field = keys.filter((key, depth) => depth === 0 || !/^(\d+|-)$/.test(key)).join('.')
    return { field, kind: KINDS[op], from: plainNumbers(originalValue), to: plainNumbers(value) }
  })
}

/** Picks the patches that may touch a field: those with an operation in its top-level field, or on the whole document. */
function touching(field: string): Doc {
  const pointer = toPointer(field.split('.').slice(0, 1))
  return {
    ops: {
      $elemMatch: { $or: [{ path: { $in: ['', pointer] } }, { path: { $gte: `${pointer}/`, $lt: `${pointer}0` } }] },
    },
  }
}

/** How tools read and rewrite patches and commits. */
export function rowReader(store: HistoryStore): RowReader {
  const { format, tracked, includes } = store
  return {
    precedence: format.name === 'patch' ? 0 : 10,
    userFields: includes.map(({ name }) => name),
    idOf: (row) => idIn(store, row as Row),
    filterForIds: (ids) =>
      format.name === 'git' ? { $or: [{ refId: { $in: ids } }, { target: { $in: ids } }] } : { ref: { $in: ids } },
    filterForChanges({ kind, field }) {
      // The kind of an old package's row shows only in its states.
      const ofKind = { '__trail.kind': kind ? { $in: [kind, null] } : { $ne: 'baseline' } }
      const filter = kind === 'delete' ? { $or: [ofKind, { '__trail.intent': { $in: HIDING_INTENTS } }] } : ofKind
      return { ...filter, ...(field !== undefined && format.name === 'patch' && touching(field)) }
    },
    summarize(stored) {
      const row = openRow(store, stored as Row)
      const { kind, intent } = row.__trail ?? {}
      return { kind: kind === 'baseline' ? undefined : kind, intent, changes: changesIn(store, row) }
    },
    statesOf: (rows) => statesAround(store, rows as readonly Row[]),
    omittedIn: () => tracked.patterns,
    replaceValues: (rows, paths, replace) => replaceValues(store, rows as readonly Row[], paths, replace),
  }
}
