import { GoosetrailError, type ModelStages, type ModelTarget, matchPaths } from '@goosetrail/core'
import { type Doc, is } from '@goosetrail/core/kit'
import type { Connection, Document, Schema } from 'mongoose'
import { includesOf, validateIncludes } from './includes.js'
import { type Ledger, ledgerOf, PLUGIN_NAME } from './ledger.js'
import { namesFor } from './names.js'
import type { PatchHistoryOptions } from './options.js'
import { record } from './record.js'
import { patchFormat } from './rows/patch-format.js'
import { patchSchema } from './rows/patch-schema.js'
import { TrackedState } from './tracked-state.js'

function data(this: Document): Doc {
  const plain = this.toObject({
    depopulate: true,
    flattenMaps: true,
    getters: false,
    virtuals: false,
    transform: false,
  })
  const { _id, ...rest } = ledgerOf(this.constructor, 'patch').target.untracked.map(plain, () => undefined)
  return rest
}

/** A schema's own field comes before a method or a virtual of the same name. */
export const isFree = (schema: Schema, name: string): boolean => schema.pathType(name) === 'adhocOrUndefined'

function openLedger(target: ModelTarget, options: PatchHistoryOptions): Ledger {
  const includes = includesOf(options.includes)
  const names = namesFor(target.model, options)
  const tracked = new TrackedState(target, names.name, options.excludes ?? [])
  const originalValues = options.trackOriginalValue ?? false
  const format = patchFormat({ target, tracked, includes, originalValues, patches: () => side.model })
  const side: Ledger['side'] = target.sideCollection({
    ...names,
    schema: patchSchema(target.model, includes),
    visit: format.visit,
    connection: is.connection.accepts(options.mongoose) ? (options.mongoose as Connection) : undefined,
  })
  const source = options.name === undefined ? undefined : target.model.collection.name
  const claimed = source ? { '__trail.source': { $in: [source, null] } } : {}
  return { target, side, format, tracked, includes, purges: options.removePatches ?? false, source, own: {}, claimed }
}

/** Sets a schema up for rows in the format of mongoose-patch-history. */
export function patchStages(schema: Schema, options: PatchHistoryOptions): (target: ModelTarget) => ModelStages {
  matchPaths(options.excludes ?? [])
  if (schema.methods.data && schema.methods.data !== data)
    throw new GoosetrailError('PLUGIN_CONFLICT', 'conflicting instance method: `data`')
  if (isFree(schema, '_id')) throw new GoosetrailError('INVALID_SCHEMA', 'schema is missing an `_id` property')
  if (isFree(schema, 'data')) schema.method('data', data)
  if (isFree(schema, 'patches')) {
    schema.virtual('patches').get(function (this: Document) {
      return ledgerOf(this.constructor, 'patch').side.model
    })
  }

  return (target) => {
    const ledger = openLedger(target, options)
    const { includes, side, tracked } = ledger
    return {
      accessor: ledger,
      mark: tracked.mark,
      attach(model) {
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
