import { definePlugin } from '@goosetrail/core'
import { checkOptions } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { ledgerOf, PLUGIN_NAME } from './ledger.js'
import { optionRules, type PatchHistoryOptions } from './options.js'
import { isFree, patchStages } from './patch-stages.js'
import { rollback } from './rollback.js'

/** Keeps a JSON Patch of every write, in a collection beside the model's. */
export const patchHistory = definePlugin<PatchHistoryOptions>(PLUGIN_NAME, (schema, options) => {
  checkOptions('patchHistory', options, optionRules)
  const stages = patchStages(schema, options)
  if (isFree(schema, 'rollback')) {
    schema.method('rollback', function (this: Document, patchId: unknown, data: unknown, save: unknown) {
      return rollback(ledgerOf(this.constructor, 'patch'), this, patchId, data, save)
    })
  }
  return stages
})
