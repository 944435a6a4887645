import type { Connection } from 'mongoose'
import { databaseOf, modelsNamed } from '../application/application.js'
import { loadPackage } from '../application/packages.js'
import { names } from '../input/arguments.js'
import { type AddCommands, examples } from '../invocation.js'
import { formatDate, formatDuration } from '../output/dates.js'
import { describeFailure } from '../output/failure.js'
import { dim } from '../output/text.js'

interface Status {
  readonly leader: boolean
  readonly lagMs: number
}

/** What is used of @goosetrail/follower, which need not be installed. */
interface FollowerPackage {
  follow(connection: Connection, options: object): Promise<{ status(): Promise<Status>; stop(): Promise<void> }>
}

const POLL_MS = 2000

/** A lag above this is worth telling. On a quiet database it is about a second. */
export const LATE_MS = 30_000

function describe({ leader, lagMs }: Status): string {
  if (!leader) return 'Standing by, as this process does not hold the lease.'
  // In whole steps, so that a long backlog makes few lines.
  return lagMs < LATE_MS ? 'Leading.' : `Leading, over ${formatDuration(lagMs - (lagMs % LATE_MS))} behind.`
}

export const addFollow: AddCommands = (program, invocation) => {
  program
    .command('follow')
    .description("record other programs' writes from the change stream, until stopped")
    .option('--except <models>', 'models to leave alone, with commas between them', names)
    .addHelpText('after', examples('follow', 'follow --except Session,Cache'))
    .action(async ({ except }: { except?: string[] }) => {
      const { terminal, host } = invocation
      const application = await invocation.open({ readOnly: false })
      for (const name of except ?? []) modelsNamed(application, name)
      const { follow } = await loadPackage<FollowerPackage>(application.folder, '@goosetrail/follower')
      const follower = await follow(application.connection, { except })
      const log = (line: string) => terminal.note(dim(formatDate(new Date())), ' ', line)
      log(`Following ${databaseOf(application)}. Ctrl-C stops.`)
      terminal.json({ database: application.connection.name, following: true })

      let last: string | undefined
      let timer: NodeJS.Timeout | undefined
      async function watch(): Promise<void> {
        const state = await follower.status().then(describe, describeFailure)
        if (host.signal.aborted) return
        if (state !== last) log(state)
        last = state
        timer = setTimeout(watch, POLL_MS)
      }
      void watch()
      await invocation.stopped()
      clearTimeout(timer)
      await follower.stop()
      log('Stopped. The next follower goes on from here.')
    })
}
