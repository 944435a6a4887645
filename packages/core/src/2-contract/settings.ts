import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import { checkOptions, is } from '../1-values/options/check-options.js'
import { sharedState } from '../1-values/shared-state.js'

export interface Settings {
  /** With `'stream'`, @goosetrail/follower stores the rows, a moment after each write. Default: `'inline'`. */
  capture?: 'inline' | 'stream'
  /** `'auto'` (the default) uses a transaction where the server has them. `'required'` refuses to write without. */
  transactions?: 'auto' | 'never' | 'required'
  /** What happens when a record cannot be stored. With `'log'` the write stands. Default: `'throw'`. */
  onRecordError?: 'throw' | 'log'
  /** The name of the hidden field. Default: `'__rev'`. */
  revisionField?: string
  /** Gets the errors that cannot be thrown, and warnings if it has `warn`. Default: `console`. */
  logger?: { error(error: Error): void; warn?(message: string): void }
}

const rules = {
  capture: is.oneOf('inline', 'stream'),
  transactions: is.oneOf('auto', 'never', 'required'),
  onRecordError: is.oneOf('throw', 'log'),
  revisionField: {
    expects: 'a field name other than _id, with no dot and no leading $',
    accepts: (value: unknown) => typeof value === 'string' && /^[^$.][^.]*$/.test(value) && value !== '_id',
  },
  logger: {
    expects: 'an object with an error method',
    accepts: (value: unknown) => is.function.accepts(Object(value).error),
  },
}

export const globalSettings = sharedState<Required<Settings>>('settings', () => ({
  capture: 'inline',
  transactions: 'auto',
  onRecordError: 'throw',
  revisionField: '__rev',
  logger: console,
}))

/** Checks settings, and returns those that have a value. */
export function checkedSettings(settings: Settings | undefined): Settings {
  checkOptions('configure', settings, rules)
  if (settings?.capture === 'stream' && settings.transactions === 'never') {
    const message = "configure: capture: 'stream' cannot go with transactions: 'never', as the follower needs them."
    throw new GoosetrailError('INVALID_OPTION', message)
  }
  return Object.fromEntries(Object.entries(settings ?? {}).filter(([, value]) => value !== undefined))
}
