import { type Application, databaseOf } from '../application/application.js'
import { formatMoment, timeZone } from './dates.js'
import type { Terminal } from './terminal.js'
import { bold, yellow } from './text.js'

export interface Scope {
  /** Undefined for a command that has no dry run. */
  readonly dryRun?: boolean | undefined
  readonly before?: Date | undefined
}

/** Says what a command is about to work on, and returns the same for its JSON. */
export function announce(terminal: Terminal, application: Application, { dryRun, before }: Scope): object {
  terminal.print('Database: ', bold(databaseOf(application)))
  if (before) terminal.print('Cut-off:  ', bold(formatMoment(before)))
  terminal.print()
  return { database: application.connection.name, dryRun, ...(before && { before, timeZone: timeZone() }) }
}

export function endDryRun(terminal: Terminal, advice = 'Add --yes to go ahead.'): void {
  terminal.print()
  terminal.print(yellow('This was a dry run, and nothing was changed.'), ` ${advice}`)
}
