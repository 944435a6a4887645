import type { ActivityEntry, ActivityQuery } from '@goosetrail/activity'
import { batchesOf } from '@goosetrail/core/kit'
import { Option } from 'commander'
import { type Application, modelsNamed } from '../application/application.js'
import { parseId, someText, wholeNumber } from '../input/arguments.js'
import { parseMoment } from '../input/moment.js'
import { type AddCommands, examples, type Invocation } from '../invocation.js'
import { formatDate, formatMoment } from '../output/dates.js'
import { wrongUse } from '../output/failure.js'
import { bold, cyan, dim, type Text, yellow } from '../output/text.js'
import { formatName, formatValue } from '../output/values.js'
import { changeLines, shortValue } from './change-lines.js'
import { masksFor, type RevealOption, withReveal } from './masking.js'

interface Flags extends RevealOption, Partial<Record<'model' | 'id' | 'actor' | 'context' | 'field', string>> {
  readonly kind?: ActivityQuery['kind']
  readonly from?: string
  readonly to?: string
  readonly since?: string
  readonly until?: string
  readonly limit: number
  readonly all?: boolean
  readonly cursor?: string
  readonly oneline?: boolean
}

type Entry = ActivityEntry & { readonly point: string }

const BATCH_SIZE = 100

export const actorName = (actor: unknown): string => (actor === null ? '(nobody)' : formatName(actor))

function fullLines(entry: Entry): Text[] {
  const { point, model, id, kind, intent, revision, actor, at, contextId, meta, reason } = entry
  const tags = [kind, intent, revision !== undefined && `revision ${revision}`].filter(Boolean).join(', ')
  const changes = changeLines(entry.changes, shortValue)
  return [
    [yellow(`change ${point}`), ' ', bold(`${model} ${formatName(id)}`), ' ', cyan(`(${tags})`)],
    `Actor:   ${actorName(actor)}`,
    `Date:    ${formatDate(at)}`,
    ...(contextId ? [`Context: ${contextId}`] : []),
    ...(meta ? [`Meta:    ${formatValue(meta)}`] : []),
    ...(reason ? ['', `    ${reason}`] : []),
    ...(changes.length > 0 ? ['', ...changes] : []),
  ]
}

function oneLine({ point, at, actor, kind, intent, model, id, changes, reason }: Entry): Text {
  const fields = kind === 'update' ? [...new Set(changes.map(({ field }) => field))].join(', ') : ''
  const what = [` ${intent ?? kind} `, bold(`${model} ${formatName(id)}`), fields && `: ${fields}`]
  return [yellow(point), ` ${formatDate(at)} `, cyan(actorName(actor)), what, reason && dim(` (${reason})`)]
}

function queryOf(application: Application, flags: Flags) {
  const { model, id, actor, context: contextId, field, kind, cursor, from = flags.since, to = flags.until } = flags
  const [owner] = model === undefined ? [] : modelsNamed(application, model)
  return {
    ...{ model, actor, contextId, field, kind, cursor },
    id: owner && id !== undefined ? parseId(owner.model, id) : id,
    from: from === undefined ? undefined : parseMoment('--from', from),
    to: to === undefined ? undefined : parseMoment('--to', to, { through: 'day' }),
  }
}

async function log(invocation: Invocation, flags: Flags): Promise<void> {
  const { terminal, host } = invocation
  const application = await invocation.open({ readOnly: true })
  const { activity, connection } = application
  const given = queryOf(application, flags)
  if (given.from) terminal.note(dim(`From ${formatMoment(given.from)}`))
  if (given.to) terminal.note(dim(`To   ${formatMoment(given.to)}`))
  const bson = activity.bsonOf(connection)
  const query = activity.checkedQuery(bson, given)
  const maskOf = masksFor(application, flags)
  const limit = flags.all ? Number.POSITIVE_INFINITY : flags.limit
  const feed = activity.feedOf(activity.collectionsFor(connection, query), query, Math.min(limit + 1, BATCH_SIZE))

  let next: string | null = null
  async function* page() {
    let taken = 0
    let cursor = () => next
    for await (const item of feed) {
      if (taken++ === limit) {
        next = cursor()
        return
      }
      cursor = () => activity.cursorAt(bson, item.position)
      yield item
    }
  }

  let count = 0
  for await (const items of batchesOf(page(), { batchSize: BATCH_SIZE, signal: host.signal })) {
    for (const item of activity.inOrderOfRevisions(items)) {
      const mask = maskOf(item.collection)
      const [actor, changes] = [mask.actor(item.entry.actor), mask.changes(item.entry.changes)]
      const entry = { point: activity.pointOf(item), ...item.entry, actor, changes }
      if (terminal.isJson) terminal.jsonEntry(entry)
      else if (flags.oneline) terminal.print(oneLine(entry))
      else for (const line of [...(count > 0 ? [''] : []), ...fullLines(entry)]) terminal.print(line)
      count++
    }
    await invocation.unlessStopped(terminal.flush())
    if (terminal.outputError) return
  }
  // `find` tells a field that has not changed from one that no model has, and refuses that.
  if (count === 0 && given.field !== undefined) await activity.activityOf(connection).find(given)
  terminal.json(count > 0 ? { next } : { entries: [], next })
  if (terminal.isJson) return
  if (count === 0) terminal.note('No change matches.')
  if (next) terminal.note(dim('There are older changes. See them with --limit or --all.'))
}

export const addLog: AddCommands = (program, invocation) => {
  const command = program
    .command('log')
    .description('list changes, newest first')
    .argument('[model]', 'only this model')
    .argument('[id]', 'only this document')
    .addOption(new Option('--model <model>').hideHelp())
    .addOption(new Option('--id <id>').hideHelp())
    .option('--actor <actor>', 'only what they did', someText)
    .option('--context <id>', 'only this request or job', someText)
    .option('--field <path>', 'only updates of this field', someText)
    .addOption(new Option('--kind <kind>', 'only changes of this kind').choices(['create', 'update', 'delete']))
    .option('--from <when>', "the earliest moment, such as 2025-01-31 or '7 days'")
    .option('--to <when>', 'the latest moment. A day counts whole')
    .addOption(new Option('--since <when>').conflicts('from').hideHelp())
    .addOption(new Option('--until <when>').conflicts('to').hideHelp())
    .option('-n, --limit <count>', 'at most this many', wholeNumber(1), 50)
    .addOption(new Option('--all', 'no limit').conflicts('limit'))
    .option('--cursor <next>', 'go on from the `next` of an earlier --json', someText)
    .option('--oneline', 'a line for each change')
    .addHelpText(
      'after',
      examples("log --actor ann --from '7 days'", 'log Order 42', 'log Order --kind delete --oneline'),
    )
  withReveal(command).action((model: string | undefined, id: string | undefined, flags: Flags) => {
    if ((model !== undefined && flags.model !== undefined) || (id !== undefined && flags.id !== undefined))
      throw wrongUse('Give the model and the id once each.')
    return log(invocation, { model, id, ...flags })
  })
}
