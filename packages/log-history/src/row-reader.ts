import type { ModelTarget } from '@goosetrail/core'
import type { RowReader } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { LogEntry } from './reading/entry.js'
import { openRow, replaceInRow, type ValueLocation } from './values/sealed.js'

/** What tools need to know of a log format, beyond what `RowReader` itself asks. */
export interface LogFormatParts extends Omit<RowReader, 'summarize' | 'replaceValues'> {
  entryOf(opened: Doc): LogEntry
  locationsOf(row: Doc): readonly ValueLocation[]
}

/** How tools read and rewrite the rows of any of the three formats. */
export function rowReader(target: ModelTarget, { entryOf, locationsOf, ...parts }: LogFormatParts): RowReader {
  return {
    ...parts,
    summarize(row) {
      const { model, kind, intent, actor, changes } = entryOf(openRow(target, row))
      return { model, kind, intent, actor, changes }
    },
    replaceValues: (rows, paths, replace) =>
      rows.flatMap((row) => {
        const replaced = replaceInRow(target, row, locationsOf(row), paths, replace)
        return replaced === row ? [] : [replaced]
      }),
  }
}
