import { GoosetrailError } from '@goosetrail/core'
import { type PruneResult, pruneRows } from '@goosetrail/core/internal'
import {
  checkOptions,
  type Doc,
  is,
  type JobOptions,
  jobRules,
  momentOf,
  type OptionRule,
  type SideCollection,
} from '@goosetrail/core/kit'
import type { Layout } from './reading/log-collection.js'

export interface PruneLimits extends JobOptions<{ readonly deleted: number }> {
  /** Deletes rows older than this: a Date, an ISO date, epoch milliseconds, or a duration such as `'90d'`. */
  readonly before?: Date | string | number | undefined
  /** Spares this many of each document's newest rows, whatever their age. */
  readonly keep?: number | undefined
  /** As `keep`, but with `before` it counts among the rows older than that. */
  readonly keepLast?: number | undefined
  /** Counts the rows, and deletes none. */
  readonly dryRun?: boolean | undefined
}

export type Pruning = Omit<PruneLimits, 'before'> & { readonly before: Date | undefined }

const rules = { ...jobRules, before: is.anything, keep: is.countOrZero, keepLast: is.countOrZero, dryRun: is.boolean }

/** Throws before anything is deleted, unless the options say exactly what to keep. `id` is the document that they name. */
export function checkedLimits(
  owner: string,
  limits: PruneLimits,
  id: unknown,
  selectors: Record<string, OptionRule>,
): Pruning {
  checkOptions(owner, limits, { ...rules, ...selectors })
  const { before, keep, keepLast } = limits
  if (keep !== undefined && keepLast !== undefined) {
    throw new GoosetrailError('INVALID_OPTION', `${owner} takes \`keep\` or \`keepLast\`, not both.`)
  }
  // A limit that turned out undefined must not cost a document its whole log.
  const isWholeLog =
    id !== undefined &&
    (['before', 'keep', 'keepLast'] as const).every((name) => !(name in limits) || limits[name] === 0)
  if (before === undefined && !keep && !keepLast && !isWholeLog) {
    const message = `${owner} needs \`before\`, a \`keep\` above 0, or a document's id alone. Otherwise it would delete every row.`
    throw new GoosetrailError('INVALID_OPTION', message)
  }
  const given = typeof before === 'number' ? new Date(before) : before
  return { ...limits, before: given === undefined ? undefined : momentOf(`${owner}: \`before\``, given) }
}

/** Deletes the old rows among those that meet each filter, and says how many. `tenant` tells apart equal ids. */
export async function pruneLogs(
  selections: readonly { readonly side: SideCollection; readonly filter: Doc }[],
  layout: Layout,
  { before, keep, keepLast, onProgress, ...job }: Pruning,
  tenant?: string,
): Promise<number> {
  const document = { model: `$${layout.model}`, id: `$${layout.id}`, ...(tenant && { tenant: `$${tenant}` }) }
  const spared = { count: keep ?? keepLast ?? 0, document, newestFirst: { [layout.time]: -1, _id: -1 } as const }
  // `keep` counts the newer rows too, so the filter must let them through.
  const due = before && keep ? { $lt: [`$${layout.time}`, before] } : undefined
  const old = before && !keep && { [layout.time]: { $lt: before } }
  const count = ({ matched, pruned }: PruneResult) => (job.dryRun ? matched : pruned)
  const prunings = selections.map(({ side, filter }) => ({ side, filter: { ...filter, ...old }, due, keep: spared }))
  return count(await pruneRows(prunings, { ...job, onProgress: (done) => onProgress?.({ deleted: count(done) }) }))
}
