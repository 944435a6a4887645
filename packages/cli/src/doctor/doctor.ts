import type { Connection, Mongoose } from 'mongoose'
import { databaseOf } from '../application/application.js'
import { findConfig } from '../application/config-file.js'
import { loadLibraries, loadMongoose } from '../application/packages.js'
import { hasStrayAt, reachServer, serverOf } from '../application/reach-server.js'
import { someText } from '../input/arguments.js'
import { type AddCommands, examples, type Invocation } from '../invocation.js'
import { describeFailure, UNREADABLE_URI, wrongUse } from '../output/failure.js'
import { Progress } from '../output/progress.js'
import { bold, counted, dim, firstFew, green, red, yellow } from '../output/text.js'
import { applicationChecks } from './application-checks.js'
import type { Check } from './check.js'
import { inScratch, scratchName } from './scratch.js'
import { serverChecks } from './server-checks.js'

interface Flags {
  readonly uri?: string
  readonly scratch?: string
}

const MARKS = { ok: green('ok    '), note: yellow('note  '), failed: red('FAILED') }
const INDENT = ' '.repeat(7)

async function connect(invocation: Invocation, mongoose: Mongoose, uri: string): Promise<Connection> {
  if (hasStrayAt(uri)) throw wrongUse(UNREADABLE_URI)
  const connecting = reachServer(mongoose, invocation.options.timeout, () => mongoose.createConnection(uri).asPromise())
  const connection = await invocation.unlessStopped(connecting)
  invocation.defer(() => connection.destroy())
  return connection
}

async function examine(invocation: Invocation, { uri, scratch: name = scratchName() }: Flags): Promise<void> {
  const { terminal, host, options } = invocation
  const hasConfig = findConfig(host.cwd, options.config) !== undefined
  if (!hasConfig && uri === undefined) throw wrongUse('doctor needs --uri, or a config. `goosetrail init` writes one.')
  const checks: Check[] = []
  function report(check: Check): void {
    checks.push(check)
    terminal.print(MARKS[check.status], ' ', check.message)
    for (const line of firstFew(check.details ?? [], (detail) => detail)) terminal.print(INDENT, '  ', line)
    if (check.fix) terminal.print(INDENT, bold('Fix: '), check.fix)
    host.signal.throwIfAborted()
  }

  const given = uri === undefined ? await invocation.open({ readOnly: true }) : undefined
  const folder = given?.folder ?? host.cwd
  const [mongoose, libraries] = [await loadMongoose(folder), await loadLibraries(folder)]
  const connection = given?.connection ?? (await connect(invocation, mongoose, String(uri).trim()))
  const client = connection.getClient()
  if (client.writeConcern?.w === 0)
    throw wrongUse(
      'Under w=0 the server says nothing of a plain write, so there is nothing to compare. Use w=1 or more.',
    )
  const { version } = await client
    .db('admin')
    .command({ buildInfo: 1 })
    .catch(() => ({ version: undefined }))
  const server = { host: serverOf(connection), version, topology: await libraries.core.topologyOf(client) }
  const traits = [version && `MongoDB ${version}`, server.topology, `Mongoose ${mongoose.version}`].filter(Boolean)
  terminal.print(bold(`Server ${server.host}`), ` (${traits.join(', ')})`)

  const recorders = await inScratch({ folder, mongoose, client, name }, async (scratch) => {
    terminal.print(dim(`In the scratch database ${name}, with ${['core', ...scratch.recorders].join(', ')}`))
    const progress = new Progress(terminal, 'write paths')
    function onStep(done: number, total: number): void {
      host.signal.throwIfAborted()
      progress.update(done, total)
    }
    for await (const check of serverChecks(scratch, libraries, onStep)) report(check)
    return scratch.recorders
  })

  // The server has been proved by now, and a config that fails is one more finding.
  const unusable = (error: unknown) => {
    host.signal.throwIfAborted()
    terminal.print()
    return report({ name: 'config', status: 'failed', message: describeFailure(error) })
  }
  const application = given ?? (hasConfig && (await invocation.open({ readOnly: true }).catch(unusable)))
  if (application) {
    terminal.print()
    terminal.print(bold(`Database ${databaseOf(application)}`), ` (${counted(application.models.length, 'model')})`)
    for await (const check of applicationChecks(application)) report(check)
  }

  const failed = checks.filter(({ status }) => status === 'failed').length
  if (failed > 0) invocation.noteFinding()
  terminal.print()
  terminal.print(failed > 0 ? red(`${counted(failed, 'check')} failed.`) : green('All is well.'))
  terminal.json({ ok: failed === 0, server, mongoose: mongoose.version, recorders, checks })
}

export const addDoctor: AddCommands = (program, invocation) => {
  program
    .command('doctor')
    .description("prove Goosetrail on your server, and check your application's set-up")
    .option('--uri <uri>', "the server, with your connection options (default: the config's)", someText)
    .option('--scratch <database>', 'an empty database to use and remove (default: a random name)', someText)
    .addHelpText('after', examples('doctor --uri "$MONGODB_URI"', 'doctor'))
    .action((flags: Flags) => examine(invocation, flags))
}
