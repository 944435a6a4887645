import { checkOptions, is } from '@goosetrail/core/kit'

export interface FollowOptions {
  /** Models to leave alone, by name. Default: none, so that every model with a recorder is followed. */
  readonly except?: readonly string[] | undefined
}

export const checkFollowOptions = (options: unknown): void => checkOptions('follow', options, { except: is.strings })
