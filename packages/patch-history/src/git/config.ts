import { GoosetrailError } from '@goosetrail/core'
import { checkOptions, is, sharedState } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'

export interface ContextualGitConfig {
  /** Where the commits are kept. Default: the model's own connection. */
  connection?: Connection | undefined
  /** One collection for the commits, which several models can share. */
  collectionName?: string | undefined
  /** Without a `collectionName`, what is added to the name of the model's collection. Default: `'.git'`. */
  collectionSuffix?: string | undefined
  /** The key in `Patchers` that makes new patches. Default: `'mini-json-patch'`. */
  patcher?: string | undefined
  /** The revisions from one snapshot to the next, or -1 for none. Default: 100. */
  snapshotWindow?: number | undefined
}

/** What applies wherever a schema's own options are silent. */
export const GitGlobalConfig = sharedState<ContextualGitConfig>('git-config', () => ({
  collectionSuffix: '.git',
  patcher: 'mini-json-patch',
  snapshotWindow: 100,
}))

const rules = {
  connection: is.connection,
  collectionName: is.string,
  collectionSuffix: is.string,
  patcher: is.string,
  snapshotWindow: {
    expects: 'a whole number above 0, or -1',
    accepts: (value: unknown) => Number.isSafeInteger(value) && value !== 0,
  },
}

type Needed = 'collectionSuffix' | 'patcher' | 'snapshotWindow'

/** The global settings are read on each use, as an application may change them at any time. */
export function setting<Name extends Needed>(config: ContextualGitConfig, name: Name) {
  const value = config[name] ?? GitGlobalConfig[name]
  if (value) return value as NonNullable<ContextualGitConfig[Name]>
  throw new GoosetrailError('INVALID_OPTION', `Missing config '${name}'. It must be ${rules[name].expects}.`)
}

export function checkConfig(config: ContextualGitConfig): void {
  for (const name of ['collectionSuffix', 'patcher', 'snapshotWindow'] as const) setting(config, name)
  const given = (options: object) => Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null))
  checkOptions('git', typeof config === 'object' ? given(config) : config, rules)
  checkOptions('GitGlobalConfig', given(GitGlobalConfig), rules)
}
