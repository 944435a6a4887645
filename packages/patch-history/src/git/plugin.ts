import { type AnyModel, definePlugin, GoosetrailError, type ModelTarget } from '@goosetrail/core'
import type { Document } from 'mongoose'
import { addMember } from '../document-members.js'
import { type HistoryStore, PLUGIN_NAME } from '../history-store.js'
import { recordingStages } from '../recording-stages.js'
import { rowOrder, rowSchema } from '../rows/row-schema.js'
import { TrackedState } from '../tracked-state.js'
import { commitFormat } from './commit-format.js'
import { type ContextualGitConfig, checkConfig, GitGlobalConfig, setting } from './config.js'
import { patcherFor } from './patchers.js'
import { documentGit, modelGit } from './repository.js'

function commitSchema(model: AnyModel) {
  const { Mixed } = model.base.Schema.Types
  const fields = {
    refId: { type: Mixed, required: true, select: false },
    patch: { type: { type: String, required: true }, ops: Mixed },
    snapshot: { type: Mixed, select: false },
  }
  // Up to git-goose 0.1.0, `refId` was called `target`.
  return rowSchema(model, 'refId', fields, { versionKey: false }).index(
    { target: 1, ...rowOrder(1) },
    { partialFilterExpression: { target: { $exists: true } } },
  )
}

function createStore(target: ModelTarget, config: ContextualGitConfig): HistoryStore {
  const { model } = target
  const shared = config.collectionName ?? GitGlobalConfig.collectionName ?? undefined
  const name = shared ?? model.collection.name + setting(config, 'collectionSuffix')
  const connection = config.connection ?? GitGlobalConfig.connection ?? model.db
  const taken = Object.hasOwn(connection.models, name) ? connection.models[name] : undefined
  if (taken && !(taken.schema.path('refId') && taken.schema.path('__trail'))) {
    const advice = `Give ${model.modelName} another collectionName.`
    throw new GoosetrailError('NAME_TAKEN', `Collection '${name}' is already in use by another model. ${advice}`)
  }

  const tracked = new TrackedState(target, name, [])
  const format = commitFormat(target, tracked, config)
  const source = shared && model.collection.name
  const ownWithoutDocument = source ? { '__trail.source': source } : {}
  const own = source ? { '__trail.source': { $in: [source, null] } } : {}
  const declaration = { visit: format.visit, filter: source ? ownWithoutDocument : undefined }
  const side = target.sideCollection({ modelName: name, name, schema: commitSchema(model), connection, ...declaration })
  return { target, side, format, tracked, includes: [], purges: false, source, own, ownWithoutDocument }
}

/** Keeps a commit of every write, in the rows of git-goose, and adds `$git` to the model and its documents. */
export const git = definePlugin<ContextualGitConfig>(
  PLUGIN_NAME,
  (schema, config) => {
    checkConfig(config)
    schema.static('$git', function (this: unknown) {
      return modelGit(this as AnyModel, config)
    })
    function $git(this: Document) {
      return documentGit(this.constructor as AnyModel, config, this)
    }
    return (target) => ({
      ...recordingStages(createStore(target, config)),
      attach: (model) => addMember(model, '$git', $git),
      // A patcher can be added after the plugin. Both calls throw for a bad setting, before the write is stored.
      watches: () => Boolean(patcherFor(setting(config, 'patcher')) && setting(config, 'snapshotWindow')),
    })
  },
  { distinguish: () => 'git' },
)
