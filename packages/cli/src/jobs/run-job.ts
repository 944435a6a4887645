import { GoosetrailError, withContext } from '@goosetrail/core'
import type { Command } from 'commander'
import type { Application } from '../application/application.js'
import { wholeNumber } from '../input/arguments.js'
import { type AuthorOptions, type Invocation, trailOf } from '../invocation.js'
import { announce, endDryRun, type Scope } from '../output/dry-run.js'
import { describeFailure } from '../output/failure.js'
import { Progress } from '../output/progress.js'
import { bold, red, type Text } from '../output/text.js'
import { type Choice, type Task, tasksFor } from './tasks.js'

export interface JobFlags extends AuthorOptions {
  readonly batchSize?: number
  readonly yes?: boolean
}

export const withBatchSize = (command: Command): Command =>
  command.option('--batch-size <count>', 'documents or rows in a batch (default: 500)', wholeNumber(1))

/** How far a job has come, and of how many if that is known. */
export interface Meter<Step> {
  readonly total?: number | undefined
  done(progress: Step): number
}

/** Runs a task with these options, under a progress bar. */
export type Pass = <Result, Step = Result>(options: object, meter: Meter<Step>, task?: Task) => Promise<Result>

export interface Outcome {
  /** For `--json`. */
  readonly result: object
  readonly summary: Text
  readonly details?: readonly Text[]
  readonly isFinding?: boolean
}

export interface JobRequest extends Choice, Scope {
  readonly flags: JobFlags
  readonly readOnly?: boolean
  perform(pass: Pass, task: Task, application: Application): Promise<Outcome>
}

/** The size of a task's collection, as the total of a progress bar. It costs no scan. */
export const documentsOf = ({ owner }: Task): Promise<number> => owner.target.raw.estimatedDocumentCount().then(Number)

/** Runs a job on each chosen model. If one model refuses it, the others still get their turn. */
export async function runJob(invocation: Invocation, request: JobRequest): Promise<void> {
  const { terminal, host } = invocation
  const { job, flags, dryRun } = request
  const application = await invocation.open({ readOnly: Boolean(dryRun || request.readOnly) })
  const tasks = tasksFor(application, request)
  const heading = announce(terminal, application, request)
  const results: object[] = []

  for (const task of tasks) {
    const { owner, plugin, label } = task
    const subject = { model: owner.model.modelName, collection: owner.target.raw.collectionName, plugin }
    const pass: Pass = (options, { total, done }, instead = task) => {
      const progress = new Progress(terminal, `${'dryRun' in options && options.dryRun ? 'count' : job} ${label}`)
      const onProgress = (step: never) => progress.update(done(step), total)
      const all = { ...options, batchSize: flags.batchSize, signal: host.signal, onProgress }
      return withContext(trailOf(flags), () => instead.run(all))
    }
    try {
      const { result, summary, details = [], isFinding } = await request.perform(pass, task, application)
      terminal.print(bold(label), ': ', summary)
      for (const line of details) terminal.print('  ', line)
      if (isFinding) invocation.noteFinding()
      results.push({ ...subject, ...result })
    } catch (error) {
      if (tasks.length === 1 || !(error instanceof GoosetrailError)) throw error
      const message = describeFailure(error)
      terminal.note(red(`goosetrail: ${label}: `), message)
      invocation.exitCode = 2
      results.push({ ...subject, error: { code: error.code, message } })
    }
  }
  if (dryRun) endDryRun(terminal)
  terminal.json({ ...heading, results })
}
