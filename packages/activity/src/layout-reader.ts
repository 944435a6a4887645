import type { RowReader } from '@goosetrail/core/internal'
import { type RowLayout, valueAt } from '@goosetrail/core/kit'

/** For a recorder that only says where its rows are. Its changes are listed without their fields. */
export function layoutReader(layout: RowLayout): RowReader {
  return {
    precedence: 900,
    idOf: (row) => valueAt(row, layout.id.split('.')),
    filterForIds: (ids) => ({ [layout.id]: { $in: ids } }),
    filterForChanges: () => ({}),
    summarize: (row) => ({
      kind: undefined,
      intent: undefined,
      actor: layout.actor && valueAt(row, layout.actor.split('.')),
      changes: [],
    }),
    replaceValues: () => [],
  }
}
