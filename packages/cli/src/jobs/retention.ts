import type { Command } from 'commander'
import { parseFilter, someText, wholeNumber } from '../input/arguments.js'
import { parseMoment } from '../input/moment.js'
import { type AddCommands, examples, withAuthor } from '../invocation.js'
import { wrongUse } from '../output/failure.js'
import { counted } from '../output/text.js'
import { documentsOf, type JobFlags, type Pass, runJob, withBatchSize } from './run-job.js'

interface Flags extends JobFlags {
  readonly before?: string
  readonly keep?: number
  readonly plugin?: string
  readonly includeMoved?: boolean
  readonly filter?: string
  readonly dateField?: string
}

/** The counts of any job that removes things. A log's `prune` reports `deleted`, and returns a bare number. */
type Counts = number | Partial<Record<'matched' | 'deleted' | 'pruned' | 'purged' | 'moved', number>>

const reached = (counts: Counts) => (typeof counts === 'number' ? counts : (counts.matched ?? counts.deleted ?? 0))

/** Counts what is due, which gives the progress bar its total, and then removes it unless this is a dry run. */
async function remove(pass: Pass, options: object, { yes }: Flags, noun: string, verb: 'pruned' | 'purged' | 'moved') {
  const matched = reached(await pass<Counts>({ ...options, dryRun: true }, { done: reached }))
  if (!yes) return { result: { matched, [verb]: 0 }, summary: `${counted(matched, noun)} would be ${verb}` }
  const counts = await pass<Counts>(options, { total: matched, done: reached })
  const removed = typeof counts === 'number' ? counts : (counts[verb] ?? reached(counts))
  return { result: { matched: reached(counts), [verb]: removed }, summary: `${counted(removed, noun)} ${verb}` }
}

function scopeOf(flags: Flags) {
  const before = flags.before === undefined ? undefined : parseMoment('--before', flags.before, { isDestructive: true })
  return { flags, before, dryRun: !flags.yes }
}

function limitsOf(job: string, flags: Flags) {
  if (flags.before === undefined && flags.keep === undefined) throw wrongUse(`${job} needs --before, --keep or both.`)
  return { job, ...scopeOf(flags) }
}

const destructive = (command: Command) => withBatchSize(command).option('-y, --yes', 'do it, and not just count')

const withLimits = (command: Command) =>
  destructive(
    command
      .argument('[model]', 'default: all')
      .option('--before <when>', "only rows older than this, such as 2025-01-31 or '6 months'")
      .option('--keep <count>', "spare this many of each document's newest rows", wholeNumber(0)),
  )

export const addRetention: AddCommands = (program, invocation) => {
  withLimits(program.command('compact'))
    .description("fold each document's older patches into one baseline")
    .addHelpText('after', examples("compact --before '1 year' --keep 10", 'compact Order --keep 100 --yes'))
    .action((model: string | undefined, flags: Flags) => {
      const request = limitsOf('compact', flags)
      const { before, dryRun } = request
      return runJob(invocation, {
        ...request,
        model,
        async perform(pass, task) {
          const meter = { total: await documentsOf(task), done: ({ checked }: { checked: number }) => checked }
          const options = { before, keep: flags.keep, dryRun }
          const result = await pass<{ compacted: number; removed: number }, { checked: number }>(options, meter)
          const histories = counted(result.compacted, 'history', 'histories')
          return {
            result,
            summary: `${counted(result.removed, 'row')} ${dryRun ? 'would be ' : ''}removed from ${histories}`,
          }
        },
      })
    })

  withLimits(program.command('prune'))
    .description('remove old log entries and archived versions')
    .option('--plugin <name>', 'only the rows of this plugin, such as log-history or archiver', someText)
    .option('--include-moved', 'also the only copies of documents that were moved to the archive')
    .addHelpText('after', examples("prune --before '2 years'", 'prune Order --plugin archiver --keep 5 --yes'))
    .action((model: string | undefined, flags: Flags) => {
      const request = limitsOf('prune', flags)
      const { keep, plugin, includeMoved } = flags
      return runJob(invocation, {
        ...request,
        model,
        plugin,
        perform(pass, task) {
          const options = { before: request.before, keep, ...(task.plugin === 'archiver' && { includeMoved }) }
          return remove(pass, options, flags, 'row', 'pruned')
        },
      })
    })

  const purge = program
    .command('purge')
    .description('delete for good the documents that were soft-deleted long ago')
    .argument('<model>')
    .requiredOption('--before <when>', "deleted before this, such as 2025-01-31 or '30 days'")
    .addHelpText('after', examples("purge Order --before '30 days'", 'purge Order --before 2025-1-31 --yes'))
  destructive(withAuthor(purge)).action((model: string, flags: Flags) => {
    const scope = scopeOf(flags)
    const perform = (pass: Pass) => remove(pass, { before: scope.before }, flags, 'document', 'purged')
    return runJob(invocation, { job: 'purge', model, ...scope, perform })
  })

  const move = program
    .command('move')
    .description('take documents out of the live collection, and into the archive')
    .argument('<model>')
    .option('--filter <json>', 'which documents, as a Mongoose filter')
    .option('--before <when>', 'only those whose --date-field is before this')
    .option('--date-field <path>', 'the date that --before looks at', someText)
    .addHelpText(
      'after',
      examples(`move Order --filter '{"status":"closed"}'`, "move Order --date-field closedAt --before '1 year' --yes"),
    )
  destructive(withAuthor(move)).action((model: string, flags: Flags) => {
    const scope = scopeOf(flags)
    const { filter: text, dateField } = flags
    if ((dateField === undefined) !== (scope.before === undefined))
      throw wrongUse('--before and --date-field go together.')
    if (text === undefined && !dateField) throw wrongUse('move needs --filter, or --before with --date-field.')
    return runJob(invocation, {
      job: 'move',
      model,
      ...scope,
      perform(pass, { owner }) {
        if (dateField && owner.model.schema.path(dateField)?.instance !== 'Date')
          throw wrongUse(`${owner.model.modelName} has no date at '${dateField}'.`)
        const $and = [
          ...(text === undefined ? [] : [parseFilter(owner.model, text)]),
          ...(dateField ? [{ [dateField]: owner.model.base.trusted({ $lt: scope.before }) }] : []),
        ]
        return remove(pass, { filter: $and.length > 1 ? { $and } : $and[0] }, flags, 'document', 'moved')
      },
    })
  })
}
