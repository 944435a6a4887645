import { type Doc, isDoc, plainNumbers } from '@goosetrail/core/kit'
import { type AddCommands, examples } from '../invocation.js'
import { cyan, dim, type Text, yellow } from '../output/text.js'
import { formatValue } from '../output/values.js'
import { type RevealOption, withReveal } from './masking.js'
import { describePoint, findSubject, POINT_HELP, parsePoint } from './subject.js'

const LONGEST_INLINE = 80

/** A line for each field. An object or an array that is too long for one is opened below its name. */
function fieldLines(value: object, indent = ''): Text[] {
  return Object.entries(value).flatMap(([key, inner]): Text[] => {
    const text = formatValue(inner)
    const opens = (isDoc(inner) || Array.isArray(inner)) && indent.length + text.length > LONGEST_INLINE
    const name = [indent, cyan(`${key}:`)]
    return opens ? [name, ...fieldLines(inner, `${indent}  `)] : [[name, ` ${text}`]]
  })
}

export const addShow: AddCommands = (program, invocation) => {
  const command = program
    .command('show')
    .description('print a document as it was at a point')
    .argument('<model>')
    .argument('<id>')
    .argument('[point]', 'default: as it is, or as it was when it was deleted')
    .addHelpText('after', POINT_HELP)
    .addHelpText('after', examples('show Order 42', 'show Order 42 3', "show Order 42 '2025-01-31 10:00'"))
  withReveal(command).action(async (name: string, id: string, text: string | undefined, flags: RevealOption) => {
    const { terminal } = invocation
    const application = await invocation.open({ readOnly: true })
    const { activity } = application
    const point = text === undefined ? undefined : parsePoint(application, text)
    const { document, mask, title, key } = await findSubject(application, name, id, flags)
    const last = point === undefined ? await activity.lastStateOf(document) : undefined
    const state = last ?? (await invocation.unlessStopped(activity.stateAt(document, point ?? 'now')))
    const shown = state.document && (mask.value(plainNumbers(state.document)) as Doc)

    const isGone = last !== undefined && !document.live
    const { trash } = activity.memberFor(document.collection, state.document)
    const deleted = isGone || !state.document || Boolean(trash?.isHidden(state.document))
    const when = isGone ? 'before it was deleted' : describePoint(point ?? 'now')
    terminal.print(yellow(`${title} ${when}`), shown && deleted && !isGone ? cyan(' (soft-deleted)') : '')
    terminal.print()
    for (const line of shown ? fieldLines(shown) : ['There is no such document at that point.']) terminal.print(line)
    if (shown && state.omitted.length > 0) terminal.print(dim(`Not recorded: ${state.omitted.join(', ')}`))
    terminal.json({ ...key, point: point ?? 'now', deleted, document: shown, omitted: state.omitted })
  })
}
