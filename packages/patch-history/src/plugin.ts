import { type AnyModel, accessorsOf, definePlugin, GoosetrailError, matchPaths } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { Document, Schema } from 'mongoose'
import { validateIncludes } from './includes.js'
import { type Ledger, openLedger } from './ledger.js'
import { checkPatchHistoryOptions, type PatchHistoryOptions } from './options.js'
import { record } from './record.js'
import { rollback } from './rollback.js'

const NAME = 'patch-history'

const ledgerOf = (document: Document) => accessorsOf<Ledger>(document.constructor as AnyModel, NAME)[0]

function data(this: Document): Doc {
  const plain = this.toObject({
    depopulate: true,
    flattenMaps: true,
    getters: false,
    virtuals: false,
    transform: false,
  })
  const { _id, ...rest } = ledgerOf(this).target.untracked.map(plain, () => undefined)
  return rest
}

function addToDocuments(schema: Schema): void {
  // A schema's own field of one of these names comes first.
  const isFree = (name: string) => schema.pathType(name) === 'adhocOrUndefined'
  if (isFree('data')) schema.method('data', data)
  if (isFree('rollback')) {
    schema.method('rollback', function (this: Document, patchId: unknown, values: unknown, save: unknown) {
      return rollback(ledgerOf(this), this, patchId, values, save)
    })
  }
  if (isFree('patches')) {
    schema.virtual('patches').get(function (this: Document) {
      return ledgerOf(this).side.model
    })
  }
}

/** Keeps a JSON Patch of every write, in a collection beside the model's. */
export const patchHistory = definePlugin<PatchHistoryOptions>(NAME, (schema, options) => {
  checkPatchHistoryOptions(options)
  matchPaths(options.excludes ?? [])
  if (schema.methods.data && schema.methods.data !== data)
    throw new GoosetrailError('PLUGIN_CONFLICT', 'conflicting instance method: `data`')
  if (schema.pathType('_id') === 'adhocOrUndefined')
    throw new GoosetrailError('INVALID_SCHEMA', 'schema is missing an `_id` property')
  addToDocuments(schema)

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
          write.skip.includes(NAME) ? undefined : validateIncludes(includes, target.model, side.model, write),
      }),
      record: (changes, recording) => record(ledger, options.removePatches ?? false, changes, recording),
    }
  }
})
