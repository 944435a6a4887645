import { GoosetrailError } from '@goosetrail/core'
import type { RegisteredModel } from '@goosetrail/core/internal'
import { type Application, modelsNamed } from '../application/application.js'
import { wrongUse } from '../output/failure.js'

/** One plugin's job on one model. */
export interface Task {
  readonly owner: RegisteredModel
  readonly plugin: string
  /** The model's name, with what tells it from the other tasks. */
  readonly label: string
  run<Result>(options: object): Promise<Result>
}

export interface Choice {
  readonly job: string
  /** Default: all that have the job. */
  readonly model: string | undefined
  readonly plugin?: string | undefined
}

/** Given a discriminator, these keep to its documents. The others cover all that their plugin serves. */
const NARROWING = ['prune', 'purge', 'move']

const PACKAGES: Readonly<Record<string, string>> = {
  verify: 'patch-history',
  backfill: 'patch-history',
  compact: 'patch-history',
  prune: 'log-history or archiver',
  purge: 'soft-delete',
  move: 'archiver',
}

/** The chosen models, each base before its discriminators. */
function candidates(application: Application, name: string | undefined): RegisteredModel[] {
  const { models } = application
  const chosen = name === undefined ? models.filter(({ target }) => !target.base) : modelsNamed(application, name)
  return chosen.flatMap((each) => [each, ...models.filter(({ target }) => target.base === each.target)])
}

/** The tasks that reach each chosen document once. A discriminator is listed with the jobs of its base too. */
export function tasksFor(application: Application, { job, model: name, plugin }: Choice): Task[] {
  const { models } = application
  const chosen = candidates(application, name)
  const found = chosen.flatMap((owner) => {
    const base = models.find(({ target }) => target === owner.target.base)
    return owner.jobs.flatMap((each) => {
      if (each.name !== job || (plugin !== undefined && each.plugin !== plugin)) return []
      const isInherited = base?.jobs.some(({ run }) => run === each.run)
      const alike = ({ jobs }: RegisteredModel) =>
        jobs.filter(({ name, plugin }) => name === job && plugin === each.plugin)
      // A base's job also covers a discriminator that has applied its plugin again, but not one that has added another.
      if (base && chosen.includes(base) && (isInherited || alike(owner).length <= alike(base).length)) return []
      if (!base || !isInherited || NARROWING.includes(job)) return { ...each, owner }
      const { modelName } = base.model
      throw wrongUse(`${name} is a discriminator, and \`${job}\` would cover all of ${modelName}. Name ${modelName}.`)
    })
  })
  if (found.length === 0) {
    const subject = name === undefined ? 'No model has' : `${name} does not have`
    const source = plugin === undefined ? `. It comes with ${PACKAGES[job] ?? 'field-encryption'}` : ` from ${plugin}`
    throw new GoosetrailError('PLUGIN_MISSING', `${subject} the job \`${job}\`${source}.`)
  }
  return found.map(({ owner, plugin, run }) => {
    const { model, target } = owner
    const namesakes = found.filter((other) => other.owner.model.modelName === model.modelName)
    const details = [
      namesakes.some((other) => other.owner !== owner) && target.raw.collectionName,
      (job === 'prune' || namesakes.some((other) => other.plugin !== plugin)) && plugin,
    ].filter(Boolean)
    const label = details.length > 0 ? `${model.modelName} (${details.join(', ')})` : model.modelName
    return { owner, plugin, label, run: <Result>(options: object) => run(model, options as never) as Promise<Result> }
  })
}
