import { userInfo } from 'node:os'
import type { ContextInput } from '@goosetrail/core'
import type { Command } from 'commander'
import { type Application, openApplication } from './application/application.js'
import { badConfig, findConfig } from './application/config-file.js'
import { someText } from './input/arguments.js'
import { type Streams, Terminal } from './output/terminal.js'

/** The process as the command sees it. */
export interface Host extends Streams {
  readonly cwd: string
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal
}

export interface GlobalOptions {
  readonly config?: string
  readonly timeout: number
}

/** One run of the command. */
export class Invocation {
  readonly host: Host
  readonly terminal: Terminal
  options: GlobalOptions = { timeout: 5 }
  /** 1 after a finding, and 2 after a failure that the command went past. */
  exitCode = 0
  /** What to tell the user after Ctrl-C. */
  howToResume = 'Nothing was changed.'
  readonly #cleanUps: (() => unknown)[] = []

  constructor(host: Host) {
    this.host = host
    this.terminal = new Terminal(host)
  }

  readonly defer = (cleanUp: () => unknown): void => void this.#cleanUps.push(cleanUp)

  noteFinding(): void {
    this.exitCode = Math.max(this.exitCode, 1)
  }

  /** Resolves at Ctrl-C. */
  stopped(): Promise<unknown> {
    const { signal } = this.host
    return signal.aborted ? Promise.resolve() : new Promise((resolve) => signal.addEventListener('abort', resolve))
  }

  /** Waits for work that changes nothing, and so can be left behind at Ctrl-C. */
  async unlessStopped<T>(work: Promise<T>): Promise<T> {
    await Promise.race([work, this.stopped()])
    this.host.signal.throwIfAborted()
    return work
  }

  async open({ readOnly }: { readonly readOnly: boolean }): Promise<Application> {
    const { cwd } = this.host
    const file = findConfig(cwd, this.options.config)
    if (!file)
      throw badConfig(`There is no goosetrail.config.js in ${cwd}. Run \`goosetrail init\`, or give --config FILE.`)
    const { timeout } = this.options
    const application = await this.unlessStopped(openApplication(file, { timeout, readOnly, defer: this.defer }))
    if (!readOnly) this.howToResume = 'What was done stays done. Run the same command again to go on.'
    return application
  }

  async close(): Promise<void> {
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) await Promise.allSettled([(async () => cleanUp())()])
  }
}

/** Adds a command, or a few that belong together, to the program. */
export type AddCommands = (program: Command, invocation: Invocation) => void

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  goosetrail ${line}`).join('\n')}`

export interface AuthorOptions {
  readonly as?: string
  readonly reason?: string
}

export const withAuthor = (command: Command): Command =>
  command
    .option('--as <actor>', 'who is recorded as doing this (default: your login name)', someText)
    .option('-m, --reason <text>', 'why, for the history', someText)

function loginName(): string | undefined {
  try {
    return userInfo().username
  } catch {
    // A container's user often has no name.
    return undefined
  }
}

export const trailOf = ({ as, reason }: AuthorOptions): ContextInput => ({ actor: as ?? loginName(), reason })
