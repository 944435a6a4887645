import type { UndoConflict, UndoOptions, UndoProgress, UndoResult } from '@goosetrail/activity'
import type { Mask } from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import { Option } from 'commander'
import type { Application } from '../application/application.js'
import { someText } from '../input/arguments.js'
import { type AddCommands, type AuthorOptions, examples, type Invocation, trailOf, withAuthor } from '../invocation.js'
import { withBatchSize } from '../jobs/run-job.js'
import { announce, endDryRun } from '../output/dry-run.js'
import { Progress } from '../output/progress.js'
import { bold, counted, dim, firstFew, green, type Text } from '../output/text.js'
import { formatName } from '../output/values.js'
import { changeLines, shortValue } from './change-lines.js'
import { conflictLine } from './conflict-line.js'
import { masksFor, type RevealOption, withReveal } from './masking.js'

interface Flags extends RevealOption, AuthorOptions {
  readonly onConflict: UndoOptions['onConflict']
  readonly batchSize?: number
  readonly yes?: boolean
}

const MOST_SHOWN = 20

async function attempt({ terminal, host }: Invocation, application: Application, context: string, flags: Flags) {
  const bars = new Map<string, Progress>()
  function onProgress({ phase, checked, total }: UndoProgress): void {
    if (!bars.has(phase)) bars.set(phase, new Progress(terminal, phase))
    bars.get(phase)?.update(checked, total)
  }
  const { onConflict, batchSize, yes } = flags
  const options = { onConflict, batchSize, dryRun: !yes, trail: trailOf(flags), signal: host.signal, onProgress }
  return application.activity
    .activityOf(application.connection)
    .undo(context, options)
    .catch((error): UndoResult => {
      if (!(error instanceof GoosetrailError) || error.code !== 'UNDO_CONFLICT') throw error
      const { undone, conflicts } = error as unknown as UndoResult
      return { undone, conflicts, contextId: undefined }
    })
}

/** The result without whole documents, and with its secrets masked. */
function masked(application: Application, { conflicts, documents, ...rest }: UndoResult, flags: Flags) {
  const maskOf = masksFor(application, flags)
  const byName = new Map<string, Mask[]>()
  // A name can stand for a collection for each tenant, and a planned document does not say which is its own.
  function masksOf(model: string): Mask[] {
    const masks = byName.get(model) ?? application.activity.collectionsOf(application.connection, model).map(maskOf)
    byName.set(model, masks)
    return masks
  }
  return {
    ...rest,
    conflicts: conflicts.map((conflict) => ({
      ...conflict,
      field: conflict.field && masksOf(conflict.model).reduce((field, mask) => mask.field(field), conflict.field),
    })),
    documents: documents?.map(({ model, id, current, result, changes, unrecoverable }) => ({
      model,
      id,
      action: !current ? 'create' : result ? 'update' : 'delete',
      changes: masksOf(model).reduce((all, mask) => mask.changes(all), changes),
      unrecoverable,
    })),
  }
}

function planLines(documents: NonNullable<ReturnType<typeof masked>['documents']>): Text[] {
  const lines = documents
    .slice(0, MOST_SHOWN)
    .flatMap(({ model, id, action, changes, unrecoverable }) => [
      bold(`${action} ${model} ${formatName(id)}`),
      ...changeLines(changes, shortValue),
      ...(unrecoverable.length > 0 ? [dim(`Not recorded, and so not restored: ${unrecoverable.join(', ')}`)] : []),
      '',
    ])
  return documents.length > MOST_SHOWN ? [...lines, dim('and more (--json lists up to 1,000)'), ''] : lines
}

export const addUndo: AddCommands = (program, invocation) => {
  const choices = ['abort', 'skip', 'overwrite']
  const command = program
    .command('undo')
    .description('take back all that one request or job did')
    .argument('<context>', 'its context, from the log', someText)
    .addOption(
      new Option('--on-conflict <what>', 'for documents that have changed since').choices(choices).default('abort'),
    )
    .option('-y, --yes', 'do it, and not just show it')
    .addHelpText('after', examples('undo import-42', "undo import-42 --on-conflict skip --yes -m 'wrong file'"))
  withBatchSize(withReveal(withAuthor(command))).action(async (context: string, flags: Flags) => {
    const { terminal } = invocation
    const dryRun = !flags.yes
    const application = await invocation.open({ readOnly: dryRun })
    const heading = announce(terminal, application, { dryRun })
    const result = masked(application, await attempt(invocation, application, context, flags), flags)
    const { undone, conflicts, contextId, documents = [] } = result

    const isOverwritten = ({ reason }: UndoConflict) =>
      flags.onConflict === 'overwrite' && (reason === 'changed' || reason === 'deleted')
    const lineOf = (conflict: UndoConflict) => [conflictLine(conflict), isOverwritten(conflict) && ' (overwritten)']
    for (const line of [...planLines(documents), ...firstFew(conflicts, lineOf)]) terminal.print(line)
    if (!conflicts.every(isOverwritten)) invocation.noteFinding()

    const isAborted = flags.onConflict === 'abort' && conflicts.length > 0
    const tally = `${counted(undone, 'document')} ${dryRun ? (isAborted ? 'can be ' : 'would be ') : ''}undone`
    terminal.print(dryRun || isAborted ? tally : green(tally), `, ${counted(conflicts.length, 'conflict')}.`)
    const choose = 'Choose --on-conflict skip or --on-conflict overwrite'
    if (dryRun) endDryRun(terminal, isAborted ? `${choose}, and add --yes.` : undefined)
    else if (isAborted) terminal.print(`The undo has stopped. ${choose}.`)
    else if (undone > 0) terminal.print(`To take it back: goosetrail undo ${contextId}`)
    terminal.json({ ...heading, ...result })
  })
}
