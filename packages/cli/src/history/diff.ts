import type { Point } from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import { type AddCommands, examples } from '../invocation.js'
import { bold, dim } from '../output/text.js'
import { changeLines } from './change-lines.js'
import { type RevealOption, withReveal } from './masking.js'
import { describePoint, findSubject, newestEntry, POINT_HELP, parsePoint } from './subject.js'

export const addDiff: AddCommands = (program, invocation) => {
  const command = program
    .command('diff')
    .description('compare two points of a document')
    .argument('<model>')
    .argument('<id>')
    .argument('[from]', 'default: before its last change')
    .argument('[to]', 'default: now')
    .addHelpText('after', POINT_HELP)
    .addHelpText('after', examples('diff Order 42', "diff Order 42 '7 days'", 'diff Order 42 2 5'))
  withReveal(command).action(
    async (name: string, id: string, first: string | undefined, second: string | undefined, flags: RevealOption) => {
      const { terminal } = invocation
      const application = await invocation.open({ readOnly: true })
      const { activity } = application
      const { document, mask, title, key } = await findSubject(application, name, id, flags)
      async function beforeLastChange(): Promise<Point> {
        const before = await newestEntry(application, document)
        if (before && !document.behind) return { before }
        throw document.behind ?? new GoosetrailError('VERSION_NOT_FOUND', `${title} has no recorded change.`)
      }
      const from = first === undefined ? await beforeLastChange() : parsePoint(application, first)
      const to = parsePoint(application, second ?? 'now')
      const [older, newer] = await invocation.unlessStopped(
        Promise.all([activity.stateAt(document, from), activity.stateAt(document, to)]),
      )
      const changes = mask.changes(activity.compareStates(document.collection, older, newer))
      const omitted = [...new Set([...older.omitted, ...newer.omitted])]

      terminal.print(bold(`--- ${title} ${describePoint(from)}`), !older.document && ' (no document)')
      terminal.print(bold(`+++ ${title} ${describePoint(to)}`), !newer.document && ' (no document)')
      for (const line of changes.length > 0 ? changeLines(changes) : ['No difference.']) terminal.print(line)
      if (omitted.length > 0) terminal.print(dim(`Not recorded: ${omitted.join(', ')}`))
      terminal.json({ ...key, from, to, changes, omitted })
    },
  )
}
