import { Option } from 'commander'
import { type AddCommands, examples, withAuthor } from '../invocation.js'
import { counted, dim, firstFew, green, numeral, red } from '../output/text.js'
import { formatName } from '../output/values.js'
import { documentsOf, type JobFlags, runJob, withBatchSize } from './run-job.js'

const ADVICE = 'Documents that are older than the plugin need `backfill`. For others, --repair records the difference.'

const done = ({ checked }: { checked: number }) => checked

export const addVerify: AddCommands = (program, invocation) => {
  const verify = program
    .command('verify')
    .description('find documents whose history does not lead to what is stored')
    .argument('[model]', 'default: all')
    .option('--repair', 'add a row to each such history that records the difference')
    .option('-y, --yes', 'repair, where --repair alone is a dry run')
    .addHelpText('after', examples('verify', "verify Order --repair --yes -m 'after the migration'"))
  withBatchSize(withAuthor(verify)).action((model: string | undefined, flags: JobFlags & { repair?: boolean }) => {
    // A repair removes nothing, but it ends the reports of a drift for good.
    const repair = Boolean(flags.repair && flags.yes)
    return runJob(invocation, {
      job: 'verify',
      model,
      flags,
      dryRun: flags.repair && !repair,
      readOnly: !repair,
      async perform(pass, task) {
        const meter = { total: await documentsOf(task), done }
        const { checked, drifted } = await pass<{ checked: number; drifted: unknown[] }>({ repair }, meter)
        const count = numeral(drifted.length)
        const found = repair ? green(`${count} repaired`) : red(`${count} drifted`)
        return {
          result: { checked, drifted, repaired: repair ? drifted.length : 0 },
          summary: [`${counted(checked, 'document')} checked, `, drifted.length > 0 ? found : green('no drift')],
          details: [...firstFew(drifted, formatName), ...(drifted.length > 0 && !flags.repair ? [dim(ADVICE)] : [])],
          isFinding: drifted.length > 0 && !repair,
        }
      },
    })
  })

  const backfill = program
    .command('backfill')
    .description('give a baseline to each document that is older than its history')
    .argument('[model]', 'default: all')
    // It only adds rows, so it has no dry run. A script may still give every job --yes.
    .addOption(new Option('-y, --yes').hideHelp())
    .addHelpText('after', examples('backfill', 'backfill Order'))
  withBatchSize(withAuthor(backfill)).action((model: string | undefined, flags: JobFlags) =>
    runJob(invocation, {
      job: 'backfill',
      model,
      flags,
      async perform(pass, task) {
        const result = await pass<{ checked: number; added: number }>({}, { total: await documentsOf(task), done })
        const summary = `${counted(result.checked, 'document')} checked, ${counted(result.added, 'baseline')} added`
        return { result, summary }
      },
    }),
  )
}
