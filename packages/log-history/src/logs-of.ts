import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget, sessionOf } from '@goosetrail/core'
import { is } from '@goosetrail/core/kit'
import { checkedLimits, type PruneLimits, type Pruning } from './prune.js'
import type { LogEntry } from './reading/entry.js'
import { formatEntry } from './reading/format-entry.js'
import { type CheckedQuery, checkedQuery, type LogPage, type LogQuery } from './reading/query.js'
import { NAME } from './trail.js'

const FORMATS = ['log-history', 'trace', 'tracker'] as const
export type LogFormat = (typeof FORMATS)[number]

/** What each format gives the accessor. `model` is the one that was asked about, which may be a discriminator. */
export interface LogSource {
  readonly format: LogFormat
  readonly target: ModelTarget
  /** The document's field that holds the history, if it is kept there. */
  readonly inline?: string
  find(model: AnyModel, query: CheckedQuery): Promise<LogPage>
  prune(model: AnyModel, pruning: Pruning, only: { readonly id: unknown } | undefined): Promise<number>
  close?(): Promise<void>
}

export type PruneArguments = PruneLimits & { readonly id?: unknown }

export interface Logs {
  /** A page of entries, newest first. */
  find(query?: LogQuery): Promise<LogPage>
  /** An entry as one line that a person can read. */
  format(entry: LogEntry): string
  /** Deletes old rows, of one document if `id` is there, and says how many. */
  prune(options: PruneArguments): Promise<number>
  /** Closes the connection that `connectionUri` opened. It leaves the application's own connections alone. */
  close(): Promise<void>
}

/** The model's log in a format. A discriminator that has its base's log and one of its own gets its own. */
export function sourceOf(model: AnyModel, format?: LogFormat): LogSource {
  const sources = accessorsOf<LogSource | undefined>(model, NAME).filter((source) => source !== undefined)
  for (const wanted of format ? [format] : FORMATS) {
    const fitting = sources.filter((source) => source.format === wanted)
    const source = fitting.find(({ target }) => target.model === model) ?? fitting[0]
    if (source) return source
  }
  const kept = sources.map((source) => `'${source.format}'`).join(', ')
  throw new GoosetrailError(
    'PLUGIN_MISSING',
    `${model.modelName} keeps no log${kept && ` in the format '${format}', only ${kept}`}.`,
  )
}

export async function pruneSource(source: LogSource, model: AnyModel, options: PruneArguments): Promise<number> {
  const pruning = checkedLimits(`logsOf(${model.modelName}).prune`, options ?? {}, options?.id, { id: is.anything })
  // An id that turned out undefined must not widen the pruning to every document.
  return source.prune(model, pruning, 'id' in options ? { id: options.id } : undefined)
}

/** A model's audit log. `format` chooses among several; by default a collection of rows comes before inline history. */
export function logsOf(model: AnyModel, format?: LogFormat): Logs {
  const source = sourceOf(model, format)
  return {
    find: async (query) =>
      source.find(model, {
        ...checkedQuery(`logsOf(${model.modelName}).find`, query ?? {}),
        session: sessionOf(model, query),
      }),
    format: formatEntry,
    prune: (options) => pruneSource(source, model, options),
    close: async () => source.close?.(),
  }
}
