import { type Doc, isDoc, type Operation, type Update } from '@goosetrail/core/kit'
import { DELETED, type Flag, type FlagAction } from './flag.js'

// The plugin's methods mark their updates as a hide or a show. The mark is an option, as only options survive a clone.

const ACTION = 'flagTurn'

/** Mongoose hands the driver only some options of a save, and plugins' own calls have no source but their options. */
export const optionOf = ({ options, source }: Operation, name: string): unknown => source.options[name] ?? options[name]

/** The option that marks an update as a delete or a restore. */
export const actionOption = (flag: Flag, action: FlagAction): Doc => ({ [ACTION]: flag.names.intents[action] })

/** Whether an operation was marked as a delete or a restore, whichever flag is asking. */
export const isAboutDeletion = (operation: Operation): boolean =>
  Object.values<unknown>(DELETED.intents).includes(optionOf(operation, ACTION))

export const writesPath = (update: Update, path: string): boolean =>
  Object.values(update).some((paths) => isDoc(paths) && Object.hasOwn(paths, path))

/** How an operation moves the flag, if it is an update that was marked so. */
export function actionOf(flag: Flag, operation: Operation): FlagAction | undefined {
  if (operation.kind !== 'update') return undefined
  const intent = optionOf(operation, ACTION)
  // A hook may pass its query's options on to an update of its own, which must stay what it is.
  if (intent === undefined || !writesPath(operation.update, flag.field)) return undefined
  const { hide, show } = flag.names.intents
  if (intent === hide) return 'hide'
  return intent === show ? 'show' : undefined
}
