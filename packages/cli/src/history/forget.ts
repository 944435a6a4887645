import type { DocumentSelector, ForgetProgress } from '@goosetrail/activity'
import { type Application, modelNamed } from '../application/application.js'
import { names, parseFilter, parseId, someText } from '../input/arguments.js'
import { type AddCommands, type AuthorOptions, examples, trailOf, withAuthor } from '../invocation.js'
import { announce, endDryRun } from '../output/dry-run.js'
import { wrongUse } from '../output/failure.js'
import { Progress } from '../output/progress.js'
import { bold, green, numeral, red } from '../output/text.js'
import { formatName } from '../output/values.js'

interface Flags extends AuthorOptions {
  readonly filter?: string
  readonly fields?: string[]
  readonly actor?: string
  readonly yes?: boolean
}

function checkUse(name: string | undefined, ids: readonly string[], { filter, fields, actor }: Flags): void {
  if (name === undefined && (filter !== undefined || fields)) throw wrongUse('--filter and --fields need a model.')
  if (name === undefined && actor === undefined)
    throw wrongUse('forget needs a model with ids or --filter, or --actor.')
  if (name !== undefined && ids.length > 0 === (filter !== undefined))
    throw wrongUse(`Say which documents of ${name} to forget, either by their ids or with --filter.`)
}

function selectorsOf(application: Application, name: string, ids: readonly string[], flags: Flags): DocumentSelector[] {
  const { model } = modelNamed(application, name)
  const { filter, fields } = flags
  const chosen =
    filter === undefined ? ids.map((id) => ({ id: parseId(model, id) })) : [{ filter: parseFilter(model, filter) }]
  return chosen.map((each) => ({ model, ...each, ...(fields && { fields }) }))
}

const totalOf = ({ counts }: ForgetProgress) => Object.values(counts).reduce((sum, count) => sum + count, 0)

export const addForget: AddCommands = (program, invocation) => {
  const command = program
    .command('forget')
    .description('erase documents, fields or a person from the data and from all history')
    .argument('[model]')
    .argument('[ids...]')
    .option('--filter <json>', 'choose the documents by a Mongoose filter')
    .option('--fields <paths>', 'erase only these, with commas between them', names)
    .option('--actor <actor>', 'replace this person with a pseudonym wherever they acted', someText)
    .option('-y, --yes', 'do it, and not just count')
    .addHelpText(
      'after',
      examples('forget User 42 --actor 42', `forget Order --filter '{"customer":42}' --fields address,phone --yes`),
    )
  withAuthor(command).action(async (name: string | undefined, ids: string[], flags: Flags) => {
    checkUse(name, ids, flags)
    const { terminal, host } = invocation
    const { actor } = flags
    const dryRun = !flags.yes
    const application = await invocation.open({ readOnly: dryRun })
    const documents = name === undefined ? [] : selectorsOf(application, name, ids, flags)
    const heading = announce(terminal, application, { dryRun })
    const progress = new Progress(terminal, dryRun ? 'count' : 'forget')
    const receipt = await application.activity
      .activityOf(application.connection)
      .forget(
        { documents, ...(actor !== undefined && { actor }) },
        { dryRun, trail: trailOf(flags), signal: host.signal, onProgress: (step) => progress.update(totalOf(step)) },
      )

    const verb = `${dryRun ? 'would be ' : ''}${flags.fields || actor !== undefined ? 'erased or rewritten' : 'erased'}`
    for (const [collection, count] of Object.entries(receipt.counts))
      terminal.print(bold(collection), `: ${numeral(count)} ${verb}`)
    if (totalOf(receipt) === 0) terminal.print('Nothing matches.')
    for (const { collection, reason } of receipt.uncleaned)
      terminal.print(red(`${collection} is not cleaned: `), reason)
    if (receipt.uncleaned.length > 0) invocation.noteFinding()
    if (dryRun) endDryRun(terminal, 'Add --yes to erase for good.')
    else terminal.print(green(`Receipt ${formatName(receipt.id)}.`), ' Backups and the oplog keep their copies.')
    terminal.json({ ...heading, ...receipt })
  })
}
