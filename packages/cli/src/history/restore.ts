import { type AddCommands, type AuthorOptions, examples, trailOf, withAuthor } from '../invocation.js'
import { announce, endDryRun } from '../output/dry-run.js'
import { bold, counted, dim, green, yellow } from '../output/text.js'
import { changeLines } from './change-lines.js'
import { conflictLine } from './conflict-line.js'
import { type RevealOption, withReveal } from './masking.js'
import { describePoint, findSubject, POINT_HELP, parsePoint } from './subject.js'

interface Flags extends RevealOption, AuthorOptions {
  readonly yes?: boolean
}

export const addRestore: AddCommands = (program, invocation) => {
  const command = program
    .command('restore')
    .description('bring a document back to a point, with a new write')
    .argument('<model>')
    .argument('<id>')
    .argument('[point]', 'default, for a deleted document: as it last was')
    .option('-y, --yes', 'do it, and not just show it')
    .addHelpText('after', POINT_HELP)
    .addHelpText('after', examples('restore Order 42', "restore Order 42 3 --yes -m 'wrong address'"))
  withReveal(withAuthor(command)).action(async (name: string, id: string, text: string | undefined, flags: Flags) => {
    const { terminal, host } = invocation
    const dryRun = !flags.yes
    const application = await invocation.open({ readOnly: dryRun })
    const { activity } = application
    const point = text === undefined ? undefined : parsePoint(application, text, true)
    const { document, mask, title, key } = await findSubject(application, name, id, flags)
    const plan = await invocation.unlessStopped(activity.planRestore(document, point))
    const { conflicts, unrecoverable } = plan
    const changes = mask.changes(plan.changes)
    const undeclared = [...new Set(plan.undeclared.map(mask.field))]

    const heading = announce(terminal, application, { dryRun })
    terminal.print(bold(`--- ${title} now`), !document.live && ' (no document)')
    terminal.print(bold(`+++ ${title} ${point === undefined ? 'before it was deleted' : describePoint(point)}`))
    for (const line of changeLines(changes)) terminal.print(line)
    if (unrecoverable.length > 0) terminal.print(dim(`Not recorded, and so not restored: ${unrecoverable.join(', ')}`))
    if (undeclared.length > 0) terminal.print(yellow(`No longer in the schema: ${undeclared.join(', ')}`))
    for (const conflict of conflicts) terminal.print(conflictLine(conflict))

    let contextId: string | undefined
    if (conflicts.length > 0) {
      invocation.noteFinding()
      terminal.print('Nothing was changed.')
    } else if (dryRun) {
      endDryRun(terminal, `Add --yes to make ${counted(changes.length, 'change')} to 1 document.`)
    } else {
      host.signal.throwIfAborted()
      contextId = await activity.applyRestore(plan, trailOf(flags))
      terminal.print()
      terminal.print(
        contextId
          ? [green('Restored.'), ` To take it back: goosetrail undo ${contextId}`]
          : 'It is in that state already.',
      )
    }
    const restored = contextId !== undefined
    terminal.json({ ...heading, ...key, point, changes, conflicts, unrecoverable, undeclared, restored, contextId })
  })
}
