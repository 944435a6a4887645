import { type AnyModel, GoosetrailError, type ModelStages, type ModelTarget, matchPaths } from '@goosetrail/core'
import { warnOfUnknownPaths } from '@goosetrail/core/internal'
import { type Doc, is } from '@goosetrail/core/kit'
import type { Connection, Document, Schema } from 'mongoose'
import { addMember, callMethod, isFree } from './document-members.js'
import { includesOf, validateIncludes } from './includes.js'
import { type Ledger, ledgerOf, PLUGIN_NAME } from './ledger.js'
import { hasDefaultCollection, namesFor } from './names.js'
import type { PatchHistoryOptions } from './options.js'
import { record } from './record.js'
import { patchFormat } from './rows/patch-format.js'
import { patchSchema } from './rows/patch-schema.js'
import { TrackedState } from './tracked-state.js'

function data(this: Document): Doc {
  const options = { depopulate: true, flattenMaps: true, getters: false, virtuals: false, transform: false }
  const plain = callMethod<Doc>(this, 'toObject', options)
  const { _id, ...rest } = ledgerOf(this.constructor, 'patch').target.untracked.map(plain, () => undefined)
  return rest
}

function patches(this: Document): AnyModel {
  return ledgerOf(this.constructor, 'patch').side.model
}

function openLedger(target: ModelTarget, options: PatchHistoryOptions, global: boolean): Ledger {
  const includes = includesOf(options.includes)
  const names = namesFor(target.model, options, global)
  const tracked = new TrackedState(target, names.name, options.excludes ?? [])
  const originalValues = options.trackOriginalValue ?? false
  const format = patchFormat({ target, tracked, includes, originalValues, patches: () => side.model })
  const side: Ledger['side'] = target.sideCollection({
    ...names,
    schema: patchSchema(target.model, includes),
    visit: format.visit,
    connection: is.connection.accepts(options.mongoose) ? (options.mongoose as Connection) : undefined,
  })
  const { name } = target.model.collection
  const source = options.name === undefined && hasDefaultCollection(target.model) ? undefined : name
  const own = { '__trail.source': { $in: [name, null] } }
  return { target, side, format, tracked, includes, purges: options.removePatches ?? false, source, own, claimed: own }
}

/** Sets a schema up for rows in the format of mongoose-patch-history. `methods` are further ones for its documents. */
export function patchStages(
  schema: Schema,
  options: PatchHistoryOptions,
  global: boolean,
  methods: Doc = {},
): (target: ModelTarget) => ModelStages {
  matchPaths(options.excludes ?? [])
  // A global plugin has to take each schema as it is.
  if (!global && schema.methods.data)
    throw new GoosetrailError('PLUGIN_CONFLICT', 'conflicting instance method: `data`')
  if (!global && isFree(schema, '_id'))
    throw new GoosetrailError('INVALID_SCHEMA', 'schema is missing an `_id` property')

  return (target) => {
    if (!global) warnOfUnknownPaths(target, 'excludes', options.excludes)
    const ledger = openLedger(target, options, global)
    const { includes, side, tracked } = ledger
    return {
      accessor: ledger,
      mark: () => tracked.mark,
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
      record: (changes, recording) => record(ledger, changes, recording),
    }
  }
}
