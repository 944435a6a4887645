import type { Connection } from 'mongoose'
import type { RecordedHistory } from '../../7-history/recorded-history.js'
import type { Trash } from '../../7-history/trash.js'
import { attachmentOf } from '../attaching/attach.js'
import { modelsOf } from '../attaching/attached-models.js'
import type { Job, ModelTarget } from '../attaching/model-target.js'
import type { AnyModel } from '../internals/internals.js'

/** A model that has plugins, with what they have declared. */
export interface RegisteredModel {
  readonly model: AnyModel
  readonly target: ModelTarget
  /** The names of its plugins. */
  readonly plugins: readonly string[]
  readonly histories: readonly RecordedHistory[]
  readonly trash: Trash | undefined
  readonly jobs: readonly { readonly plugin: string; readonly name: string; readonly run: Job }[]
}

/** The models of a connection that have plugins, by name. A discriminator is listed with the plugins of its base too. */
export function registryOf(connection: Connection): RegisteredModel[] {
  const registered = modelsOf(connection).flatMap((model) => {
    const attachment = attachmentOf(model)
    if (!attachment) return []
    const { target, plugins } = attachment
    return {
      model,
      target,
      plugins: [...new Set(plugins.map(({ name }) => name))],
      histories: plugins.flatMap(({ stages }) => stages.history ?? []),
      trash: plugins.find(({ stages }) => stages.trash)?.stages.trash,
      jobs: plugins.flatMap(({ name: plugin, stages }) =>
        Object.entries(stages.jobs ?? {}).map(([name, run]) => ({ plugin, name, run })),
      ),
    }
  })
  return registered.sort((a, b) => a.model.modelName.localeCompare(b.model.modelName))
}
