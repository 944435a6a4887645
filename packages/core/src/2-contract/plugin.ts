import type { Doc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import type { Change } from './change.js'
import type { Write } from './operation.js'
import type { Stages } from './stages.js'

/** The documents whose `key` holds `value`: those of one discriminator. */
export interface Discriminator {
  readonly key: string
  readonly value: unknown
}

/** A plugin as it runs on one collection. */
export interface Plugin {
  readonly name: string
  readonly stages: Stages
  /** Set for a discriminator's plugin when it runs on the base model, where it serves only those documents. */
  readonly only?: Discriminator
}

/** Whether a write's `skip` names the plugin. */
export const isPaused = (plugin: Plugin, write: Write): boolean => write.skip.includes(plugin.name)

/** Whether a document is one that the plugin serves. */
export const covers = ({ only }: Pick<Plugin, 'only'>, document: Doc | null): boolean =>
  !only || (document !== null && equal(document[only.key], only.value))

/** Whether a plugin is to be told of a change. */
export function concerns(plugin: Plugin, change: Change): boolean {
  return !isPaused(plugin, change.write) && (covers(plugin, change.after) || covers(plugin, change.before))
}
