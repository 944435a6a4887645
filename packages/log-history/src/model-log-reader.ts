import { castId, matchPaths } from '@goosetrail/core'
import type { RowReader, States } from '@goosetrail/core/internal'
import { type Doc, equal, isDoc, valueAt } from '@goosetrail/core/kit'
import { fieldPattern } from './reading/field-filter.js'
import type { RowSettings } from './row.js'
import { entryOf } from './row-entry.js'
import { rowLocations } from './row-locations.js'
import { rowReader } from './row-reader.js'
import { openRow } from './values/sealed.js'

/** How tools read and rewrite the rows of `logHistory`. */
export function modelLogReader(
  { target, options, userRules }: RowSettings,
  formsOf: (id: unknown) => unknown[],
): RowReader {
  const { modelKeyId = '_id', saveWholeDoc, compressDocs, redact = [] } = options
  const locationsOf = rowLocations(options)
  const redacted = matchPaths(redact)

  /** Compressed snapshots are JSON, which has lost the types. */
  function statesIn(stored: Doc): States | undefined {
    const { original_doc, updated_doc } = openRow(target, stored)
    const states = [original_doc, updated_doc]
    if (!states.every((state) => state === null || isDoc(state)) || states.every((state) => state === null))
      return undefined
    const [before = null, after = null] = states.map((state) => redacted.map(state as Doc | null, () => undefined))
    return { before, after }
  }

  return rowReader(target, {
    precedence: 30,
    keyPath: modelKeyId === '_id' ? undefined : modelKeyId,
    idOf: ({ model_id }) => castId(target.model, model_id, modelKeyId) ?? model_id,
    filterForIds: (ids) => ({ model_id: { $in: ids.flatMap(formsOf) } }),
    filterForChanges({ kind, field }) {
      // A change to an object or an array is logged under the outermost name that came or went.
      const names = field === undefined || saveWholeDoc ? undefined : fieldPattern(field.split('.')[0] as string, false)
      return { ...(kind && { change_type: kind }), ...(names && { 'logs.field_name': names }) }
    },
    entryOf,
    locationsOf(row) {
      // Without an actor, `created_by` is a copy of one of these fields.
      const isCopied = !equal(row.created_by, valueAt(row, ['__trail', 'context', 'actor']))
      const copies = isCopied ? userRules.onCreate.map((path) => ({ at: ['created_by'], path: path.split('.') })) : []
      return [...locationsOf(row), ...copies]
    },
    ...(saveWholeDoc && !compressDocs && { statesOf: async (rows) => rows.map(statesIn) }),
    omittedIn: () => [...redact, ...target.unrecorded.patterns],
  })
}
