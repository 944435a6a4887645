import type { AnyModel } from '@goosetrail/core'
import { Option } from 'commander'
import type { Application } from '../application/application.js'
import { type AddCommands, examples } from '../invocation.js'
import { announce } from '../output/dry-run.js'
import { green } from '../output/text.js'
import { formatValue } from '../output/values.js'

interface Index {
  readonly collection: string
  readonly key: object
}

/** The models of the plugins' own collections. The application's indexes are its own to build. */
const sideModelsOf = ({ models }: Application): AnyModel[] => [
  ...new Set(
    models.flatMap(({ target }) => target.sides).flatMap((side) => (side as { model?: AnyModel }).model ?? []),
  ),
]

const NO_COLLECTION = 26

/** The indexes that the recorders and the activity feed lack. */
export async function missingIndexes(application: Application): Promise<Index[]> {
  const missing: Index[] = [...(await application.activity.missingIndexes(application.connection))]
  for (const model of sideModelsOf(application)) {
    const present: { key: object }[] = await model
      .listIndexes()
      .catch((error) => (Number(error.code) === NO_COLLECTION ? [] : Promise.reject(error)))
    for (const [key] of model.schema.indexes()) {
      if (!present.some((index) => formatValue(index.key) === formatValue(key)))
        missing.push({ collection: model.collection.name, key })
    }
  }
  return [...new Map(missing.map((index) => [formatValue(index), index])).values()]
}

export const addIndexes: AddCommands = (program, invocation) => {
  program
    .command('indexes')
    .description('build the indexes that the histories and the feed lack')
    .addOption(new Option('-y, --yes').hideHelp())
    .addHelpText('after', examples('indexes'))
    .action(async () => {
      const { terminal } = invocation
      // Read-only, so that Mongoose builds nothing that is not listed.
      const application = await invocation.open({ readOnly: true })
      const heading = announce(terminal, application, {})
      const created = await missingIndexes(application)
      for (const { collection, key } of created) terminal.print(`Building ${collection} ${formatValue(key)}`)
      invocation.howToResume = 'The server finishes the index that it is building. Run the command again for the rest.'
      if (created.length > 0) {
        for (const model of sideModelsOf(application)) await invocation.unlessStopped(model.createIndexes())
        await invocation.unlessStopped(application.activity.activityOf(application.connection).createIndexes())
      }
      terminal.print(green('All indexes are in place.'))
      terminal.json({ ...heading, created })
    })
}
