import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { checkedSettings, globalSettings, type Settings } from '../../2-contract/settings.js'
import { getStatic, SETTINGS, setStatic } from '../applying/registrations.js'
import { attachmentOf } from '../attaching/attach.js'
import { type AnyModel, type AnySchema, schemaInternals } from '../internals/internals.js'
import { isModel } from './accessors-of.js'

/** Changes the settings of every model. */
export function configure(settings: Settings): void
/** Changes the settings of one model and its discriminators, or of every model that is compiled from a schema. */
export function configure(owner: AnyModel | AnySchema, settings: Settings): void
export function configure(first: AnyModel | AnySchema | Settings, second?: Settings): void {
  if (isModel(first)) {
    const attachment = attachmentOf(first)
    if (!attachment)
      throw new GoosetrailError('PLUGIN_MISSING', `configure: ${first.modelName} has no Goosetrail plugin.`)
    const { target } = attachment
    const settings = checkedSettings({ ...target.host.settings?.(), ...checkedSettings(second) })
    const foreign = second?.capture === 'stream' && target.sides.find((side) => side.client && !side.sharesTransactions)
    if (foreign) {
      const problem = `${target.name} cannot have capture: 'stream', as its rows in ${foreign.name} go through another client.`
      throw new GoosetrailError('INVALID_OPTION', `configure: ${problem} Keep them on the model's connection.`)
    }
    attachment.settings = settings
  } else if ('instanceOfSchema' in Object(first)) {
    const schema = schemaInternals(first as AnySchema)
    setStatic(
      schema,
      SETTINGS,
      checkedSettings({ ...getStatic<Settings>(schema, SETTINGS), ...checkedSettings(second) }),
    )
  } else if (second === undefined) {
    Object.assign(globalSettings, checkedSettings({ ...globalSettings, ...checkedSettings(first as Settings) }))
  } else {
    throw new GoosetrailError(
      'INVALID_ARGUMENT',
      'configure takes settings, or a model or schema and then its settings.',
    )
  }
}
