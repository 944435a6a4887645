import { randomBytes } from 'node:crypto'
import { type AddCommands, examples } from '../invocation.js'
import { counted, firstFew, green, numeral, red, yellow } from '../output/text.js'
import { formatName } from '../output/values.js'
import { documentsOf, type JobFlags, type Outcome, type Pass, runJob, withBatchSize } from './run-job.js'
import { type Task, tasksFor } from './tasks.js'

interface Status {
  readonly keys: Readonly<Record<string, number>>
  readonly formats: Readonly<Record<string, number>>
  readonly pending: number
  readonly blocked: number
}

interface Migration {
  readonly scanned: number
  readonly migrated: number
  readonly left: number
  readonly problems: readonly { collection: string; id: unknown; path: string; code: string }[]
}

/** Both jobs go through the documents, and then through the rows of their histories. */
async function meterFor(task: Task) {
  const sides = task.owner.target.sides.filter(({ visit }) => visit)
  const sizes = await Promise.all([documentsOf(task), ...sides.map(({ raw }) => raw.estimatedDocumentCount())])
  const total = sizes.reduce((sum, size) => sum + Number(size), 0)
  return { total, done: ({ scanned }: { scanned: number }) => scanned }
}

async function status(pass: Pass, task: Task): Promise<Outcome & { result: Status }> {
  const result = await pass<Status, { scanned: number }>({}, await meterFor(task), task)
  const { keys, formats, pending, blocked } = result
  const older = Object.entries(formats).filter(([format, count]) => format !== 'gcm' && count > 0)
  return {
    result,
    summary: [
      pending + blocked === 0
        ? green('every value is under the active key')
        : yellow(`${counted(pending, 'value')} to migrate`),
      blocked > 0 && [', ', red(`${numeral(blocked)} that cannot be`)],
    ],
    details: [
      ...Object.entries(keys).map(([id, count]) => `key ${id}: ${counted(count, 'value')}`),
      ...older.map(([format, count]) => `${format}: ${counted(count, 'value')}`),
    ],
    isFinding: pending + blocked > 0,
  }
}

async function migrate(pass: Pass, task: Task): Promise<Outcome> {
  const result = await pass<Migration, { scanned: number }>({}, await meterFor(task))
  const { scanned, migrated, left, problems } = result
  return {
    result,
    summary: [
      `${numeral(migrated)} of ${numeral(scanned)} documents and rows rewritten, `,
      left > 0 ? red(`${counted(left, 'value')} left, so keep the old keys`) : green('no value left'),
    ],
    details: firstFew(
      problems,
      ({ collection, id, path, code }) => `${collection} ${formatName(id)} ${path}: ${code}`,
      left,
    ),
    isFinding: left > 0,
  }
}

export const addKeys: AddCommands = (program, invocation) => {
  const keys = program
    .command('keys')
    .description('see, rotate and generate encryption keys')
    .addHelpText('after', examples('keys generate', 'keys status', 'keys migrate --yes'))

  withBatchSize(keys.command('status'))
    .description('count the encrypted values by key')
    .argument('[model]', 'default: all')
    .addHelpText('after', examples('keys status', 'keys status User --json'))
    .action((model: string | undefined, flags: JobFlags) =>
      runJob(invocation, { job: 'keys status', model, flags, readOnly: true, perform: status }),
    )

  withBatchSize(keys.command('migrate'))
    .description('bring every value to the active key, in the histories too')
    .argument('[model]', 'default: all')
    .option('-y, --yes', 'do it, and not just count')
    .addHelpText('after', examples('keys migrate', 'keys migrate User --yes'))
    .action((model: string | undefined, flags: JobFlags) =>
      runJob(invocation, {
        job: 'keys migrate',
        model,
        flags,
        dryRun: !flags.yes,
        async perform(pass, task, application) {
          if (flags.yes) return migrate(pass, task)
          const counting = tasksFor(application, { job: 'keys status', model }).find(
            ({ owner }) => owner === task.owner,
          )
          const outcome = await status(pass, counting as Task)
          return { ...outcome, isFinding: outcome.result.blocked > 0 }
        },
      }),
    )

  keys
    .command('generate')
    .description('print a new key: 32 random bytes in base64')
    .addHelpText('after', examples('keys generate'))
    .action(() => {
      const { terminal, host } = invocation
      const key = randomBytes(32).toString('base64')
      terminal.print(key)
      terminal.json({ key })
      if (host.stdout.isTTY) terminal.note("Keep it in a secret store, and give the plugin Buffer.from(key, 'base64').")
    })
}
