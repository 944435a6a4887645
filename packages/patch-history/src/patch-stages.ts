import { type AnyModel, GoosetrailError, type ModelStages, type ModelTarget, matchPaths } from '@goosetrail/core'
import { callMethod, warnOfUnknownPaths } from '@goosetrail/core/internal'
import { type Doc, is } from '@goosetrail/core/kit'
import type { Connection, Document, Schema } from 'mongoose'
import { addMember, isFree } from './document-members.js'
import { type HistoryStore, PLUGIN_NAME, storeOf } from './history-store.js'
import { includesOf, validateIncludes } from './includes.js'
import { hasDefaultCollection, namesFor } from './names.js'
import type { PatchHistoryOptions } from './options.js'
import { recordingStages } from './recording-stages.js'
import { patchFormat, patchSchema } from './rows/patch-format.js'
import { TrackedState } from './tracked-state.js'

function data(this: Document): Doc {
  const options = { depopulate: true, flattenMaps: true, getters: false, virtuals: false, transform: false }
  const plain = callMethod<Doc>(this, 'toObject', options)
  const { _id, ...rest } = storeOf(this.constructor, 'patch').target.untracked.map(plain, () => undefined)
  return rest
}

function patches(this: Document): AnyModel {
  return storeOf(this.constructor, 'patch').side.model
}

function createStore(target: ModelTarget, options: PatchHistoryOptions, global: boolean): HistoryStore {
  const includes = includesOf(options.includes)
  const names = namesFor(target.model, options)
  const tracked = new TrackedState(target, names.name, options.excludes ?? [])
  const format = patchFormat(target, tracked, includes, options.trackOriginalValue ?? false, () => side.model)
  const side: HistoryStore['side'] = target.sideCollection({
    ...names,
    givesWay: global,
    schema: patchSchema(target.model, includes),
    visit: format.visit,
    connection: is.connection.accepts(options.mongoose) ? (options.mongoose as Connection) : undefined,
  })
  const { name } = target.model.collection
  const source = options.name === undefined && hasDefaultCollection(target.model) ? undefined : name
  const own = { '__trail.source': { $in: [name, null] } }
  const purges = options.removePatches ?? false
  return { target, side, format, tracked, includes, purges, source, own, ownWithoutDocument: own }
}

/** Sets a schema up for rows in the format of mongoose-patch-history. `methods` are further ones for its documents. */
export function patchStages(
  schema: Schema,
  options: PatchHistoryOptions,
  { global, own }: { readonly global: boolean; readonly own?: unknown },
  methods: Doc = {},
): (target: ModelTarget) => ModelStages {
  matchPaths(options.excludes ?? [])
  // A global plugin has to take each schema as it is.
  if (!global && schema.methods.data)
    throw new GoosetrailError('PLUGIN_CONFLICT', 'conflicting instance method: `data`')
  if (!global && isFree(schema, '_id'))
    throw new GoosetrailError('INVALID_SCHEMA', 'schema is missing an `_id` property')

  return (target) => {
    warnOfUnknownPaths(target, 'excludes', (own as PatchHistoryOptions | undefined)?.excludes)
    const store = createStore(target, options, global)
    const { includes, side } = store
    return {
      ...recordingStages(store),
      attach(model) {
        addMember(model, 'patches', patches)
        for (const [name, method] of Object.entries({ data, ...methods })) addMember(model, name, () => method)
        if (global && model.schema.statics.Patches) return
        Object.defineProperty(model, 'Patches', { value: side.model, configurable: true, writable: true })
      },
      ...(includes.length > 0 && {
        rewrite: (write) =>
          write.skip.includes(PLUGIN_NAME) ? undefined : validateIncludes(includes, target.model, side.model, write),
      }),
    }
  }
}
