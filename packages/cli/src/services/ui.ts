import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { databaseOf } from '../application/application.js'
import { loadPackage } from '../application/packages.js'
import { someText, wholeNumber } from '../input/arguments.js'
import { type AddCommands, type AuthorOptions, examples, trailOf } from '../invocation.js'
import { wrongUse } from '../output/failure.js'
import { bold, cyan } from '../output/text.js'
import { TokenGate } from './token-gate.js'

/** What is used of @goosetrail/viewer, which need not be installed. */
interface ViewerPackage {
  createViewer(options: object): { readonly node: RequestListener }
}

interface Flags extends AuthorOptions {
  readonly port?: number
  readonly reveal?: boolean
  readonly writable?: boolean
}

export const addUi: AddCommands = (program, invocation) => {
  program
    .command('ui')
    .description('serve the viewer on this machine, behind a link that works once')
    .option('--port <number>', 'default: any that is free', wholeNumber(0, 65_535))
    .option('--reveal', 'let the page show secrets')
    .option('--writable', 'let the page restore and undo')
    .option('--as <actor>', 'who is recorded as doing that (default: your login name)', someText)
    .addHelpText('after', examples('ui', 'ui --port 4100 --writable --as ann'))
    .action(async (flags: Flags) => {
      const { terminal } = invocation
      const { port = 0, reveal = false, writable = false } = flags
      const application = await invocation.open({ readOnly: !writable })
      const { createViewer } = await loadPackage<ViewerPackage>(application.folder, '@goosetrail/viewer')
      const gate = new TokenGate()
      const viewer = createViewer({
        connection: application.connection,
        basePath: gate.basePath,
        authorize: (_: unknown, { action }: { action: string }) => action !== 'reveal' || reveal,
        actor: () => trailOf(flags).actor,
        writable,
      })
      const server = createServer(
        (request, response) => gate.admits(request, response) && viewer.node(request, response),
      )
      await once(server.listen(port, '127.0.0.1'), 'listening').catch((error) => {
        throw error.code === 'EADDRINUSE'
          ? wrongUse(`Port ${port} is taken. Choose another, or leave out --port.`)
          : error
      })
      invocation.defer(() => server.close().closeAllConnections())

      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${gate.token}`
      terminal.print('Database: ', bold(databaseOf(application)), writable ? '' : ', read-only')
      terminal.print('Open:     ', cyan(url))
      terminal.print('The link works once. Ctrl-C stops.')
      terminal.json({ database: application.connection.name, url })
      await invocation.stopped()
    })
}
