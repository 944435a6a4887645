import type { ModelTarget, PathMatcher } from '@goosetrail/core'
import type { ReplaceValue, RowReader } from '@goosetrail/core/internal'
import { type Doc, mapChildren, plainNumbers, type RowLayout } from '@goosetrail/core/kit'
import { rowReader } from '../row-reader.js'
import { TRAIL_LAYOUT } from '../trail.js'
import type { ValueLocation } from '../values/sealed.js'
import { DISPLAY } from './displays.js'
import { entryOf } from './find-entries.js'
import type { Change } from './history-entry.js'

/** An entry has no `holder` of its own. Tools put the `_id` of its document there. */
export const ENTRY_LAYOUT: RowLayout = { ...TRAIL_LAYOUT, id: 'holder', time: 'at', actor: 'changedBy' }

export function locationsOf({ changes }: Doc): ValueLocation[] {
  return ((Array.isArray(changes) ? changes : []) as Change[]).flatMap(({ field, __path }, index) => {
    // mongoose-tracker labels a query's change with its operator, and joins keys with spaces.
    const path =
      __path?.split('.') ??
      String(field)
        .replace(/^\$\w+ /, '')
        .split(/[. ]/)
    return ['before', 'after'].map((side) => ({ at: ['changes', index, side], path }))
  })
}

/** An object's `_display` stands in the labels of the changes inside it, and in place of the object itself. */
function withoutDisplays(entry: Doc, paths: PathMatcher, replace: ReplaceValue): Doc {
  const locations = locationsOf(entry)
  const changes = mapChildren(entry.changes, (stored, index) => {
    const change = stored as Change
    const { path } = locations[2 * Number(index)] as ValueLocation
    const inLabel = path.some((_, depth) => paths([...path.slice(0, depth), DISPLAY]))
    const label = inLabel && change.__path && change.field !== change.__path ? { field: change.__path } : undefined
    const display = [...path, DISPLAY]
    const shown = (['before', 'after'] as const).filter(
      (side) => typeof change[side] === 'string' && !paths(path) && paths(display),
    )
    const values = shown.map((side) => [side, replace(change[side], display) ?? null])
    return label || values.length > 0 ? { ...change, ...label, ...Object.fromEntries(values) } : change
  })
  return changes === entry.changes ? entry : { ...entry, changes }
}

/** How tools read and rewrite the entries of an inline history. */
export function entryReader(target: ModelTarget): RowReader {
  const reader = rowReader(target, {
    precedence: 50,
    idOf: (row) => row.holder,
    filterForIds: (ids) => ({ holder: { $in: ids } }),
    filterForChanges: () => ({}),
    locationsOf,
    entryOf(opened) {
      const row = plainNumbers(opened) as Doc
      const entry = entryOf(target.name, row.holder, row)
      const locations = locationsOf(row)
      // Tools go by paths, which a label is not.
      const changes = entry.changes.map((change, index) => ({
        ...change,
        field: locations[2 * index]?.path.join('.') ?? change.field,
      }))
      return { ...entry, changes }
    },
  })
  return {
    ...reader,
    replaceValues: (entries, paths, replace) =>
      entries.flatMap((entry) => {
        const replaced = withoutDisplays(reader.replaceValues([entry], paths, replace)[0] ?? entry, paths, replace)
        return replaced === entry ? [] : [replaced]
      }),
  }
}
