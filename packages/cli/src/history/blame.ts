import { type AddCommands, examples } from '../invocation.js'
import { formatDate } from '../output/dates.js'
import { cyan, dim, escapeControls, yellow } from '../output/text.js'
import { shortValue } from './change-lines.js'
import { actorName } from './log.js'
import { type RevealOption, withReveal } from './masking.js'
import { findSubject } from './subject.js'

function padded(cells: readonly string[]): string[] {
  const width = cells.reduce((widest, cell) => Math.max(widest, escapeControls(cell).length), 0)
  return cells.map((cell) => escapeControls(cell).padEnd(width))
}

export const addBlame: AddCommands = (program, invocation) => {
  const command = program
    .command('blame')
    .description('say who last changed each field of a document')
    .argument('<model>')
    .argument('<id>')
    .addHelpText('after', examples('blame Order 42'))
  withReveal(command).action(async (name: string, id: string, flags: RevealOption) => {
    const { terminal } = invocation
    const application = await invocation.open({ readOnly: true })
    const { document, mask, key } = await findSubject(application, name, id, flags)
    const all = await invocation.unlessStopped(application.activity.blameOf(document))

    // The fields inside a masked value become one, which has the newest of their changes.
    const byField = new Map<string, (typeof all)[number]>()
    for (const each of all) {
      const path = mask.rootOf(each.path) ?? each.path
      const other = byField.get(JSON.stringify(path))
      if (!other || Number(each.item?.entry.at ?? 0) > Number(other.item?.entry.at ?? 0))
        byField.set(JSON.stringify(path), { ...each, path })
    }
    const fields = [...byField.values()].map(({ path, value, item }) => {
      const { at, actor, reason, contextId, revision } = item?.entry ?? {}
      const change = { point: item?.point ?? null, at, actor: mask.actor(actor), reason, contextId, revision }
      return { field: path.join('.'), value: mask.value(value, path), ...change }
    })

    const points = padded(fields.map(({ point }) => point ?? 'unknown'))
    const actors = padded(fields.map(({ point, actor }) => (point ? actorName(actor) : '')))
    const dates = padded(fields.map(({ at }) => (at ? formatDate(at) : '')))
    for (const [index, { point, field, value }] of fields.entries()) {
      const origin = [(point ? yellow : dim)(String(points[index])), ` (${actors[index]} ${dates[index]}) `]
      terminal.print(origin, cyan(`${field}:`), ` ${shortValue(value)}`)
    }
    if (fields.length === 0) terminal.note('No field of this document is known.')
    terminal.json({ ...key, fields })
  })
}
