import { Command, CommanderError } from 'commander'
import manifest from '../package.json' with { type: 'json' }
import { addDoctor } from './doctor/doctor.js'
import { addBlame } from './history/blame.js'
import { addDiff } from './history/diff.js'
import { addForget } from './history/forget.js'
import { addLog } from './history/log.js'
import { addRestore } from './history/restore.js'
import { addShow } from './history/show.js'
import { addUndo } from './history/undo.js'
import { addInit } from './init.js'
import { someText, wholeNumber } from './input/arguments.js'
import { examples, type Host, Invocation } from './invocation.js'
import { addIndexes } from './jobs/indexes.js'
import { addKeys } from './jobs/keys.js'
import { addRetention } from './jobs/retention.js'
import { addVerify } from './jobs/verify.js'
import { describeFailure, wrongUse } from './output/failure.js'
import { red } from './output/text.js'
import { addFollow } from './services/follow.js'
import { addUi } from './services/ui.js'

const GROUPS = {
  'Look at the history:': [addLog, addShow, addDiff, addBlame, addUi],
  'Mend:': [addRestore, addUndo, addForget],
  'Run a job:': [addVerify, addRetention, addKeys, addIndexes, addFollow],
  'Set up:': [addInit, addDoctor],
}

/** The exit code after Ctrl-C, as shells have it. */
export const STOPPED = 130

const HABITS = `
Whatever removes or overwrites data is a dry run until you add --yes.
Exit codes: 0 all is well, 1 a finding, 2 wrong use or a failure.`

function programFor(invocation: Invocation): Command {
  const { terminal } = invocation
  const program = new Command('goosetrail')
    .description('Read and mend the history of your Mongoose models, and run their long jobs.')
    .version(manifest.version)
    .option('-c, --config <file>', 'the config (default: goosetrail.config.js, .ts, .mjs or .cjs)', someText)
    .option('--json', 'print one JSON value')
    .option('--color', 'use colour, also in a pipe')
    .option('--no-color', 'use no colour')
    .option('--timeout <seconds>', 'how long to wait for the server', wholeNumber(1), 5)
    .helpCommand(false)
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => terminal.write('stdout', text),
      writeErr: (text) => terminal.write('stderr', text),
      outputError() {},
    })
    .addHelpText('after', examples("log --from '7 days'", "purge Order --before '6 months'", 'verify --help'))
    .addHelpText('after', HABITS)
    .on('option:json', () => Object.assign(terminal, { isJson: true }))
    .hook('preAction', () => {
      invocation.options = program.opts()
      terminal.colour = program.opts().color
    })
  for (const [heading, group] of Object.entries(GROUPS)) {
    program.commandsGroup(heading)
    for (const add of group) add(program, invocation)
  }
  return program
}

function report({ terminal, host, howToResume }: Invocation, thrown: unknown): number {
  if (thrown instanceof CommanderError && /^commander\.(help|version)/.test(thrown.code)) return thrown.exitCode && 2
  const isStop = host.signal.aborted && (thrown === host.signal.reason || Object(thrown).name === 'AbortError')
  const error = thrown instanceof CommanderError ? wrongUse(thrown.message.replace(/^error: /, '')) : thrown
  const message = isStop ? `Stopped. ${howToResume}` : describeFailure(error)
  const { code } = Object(error)
  terminal.json({ error: { code: isStop ? 'STOPPED' : typeof code === 'string' ? code : 'FAILED', message } })
  terminal.note(red('goosetrail: '), message)
  return isStop ? STOPPED : 2
}

/** Runs the command with these arguments, and returns its exit code. */
export async function run(args: readonly string[], host: Host): Promise<number> {
  const invocation = new Invocation(host)
  const { terminal } = invocation
  let code = await programFor(invocation)
    .parseAsync(args, { from: 'user' })
    .then(
      () => invocation.exitCode,
      (error) => report(invocation, error),
    )
  terminal.clearStatus()
  await invocation.close()
  await terminal.flush()
  if (terminal.outputError && terminal.outputError.code !== 'EPIPE') code = report(invocation, terminal.outputError)
  await terminal.flush()
  return code
}
