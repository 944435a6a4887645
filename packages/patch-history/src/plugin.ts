import { definePlugin, sessionOf } from '@goosetrail/core'
import { inCallersTransaction } from '@goosetrail/core/internal'
import { checkOptions } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { isFree } from './document-members.js'
import { ledgerOf, PLUGIN_NAME } from './ledger.js'
import { optionRules, type PatchHistoryOptions } from './options.js'
import { patchStages } from './patch-stages.js'
import { rollback } from './rollback.js'

async function rollbackMethod(this: Document, patchId: unknown, data: unknown, save: unknown) {
  const ledger = ledgerOf(this.constructor, 'patch')
  const session = this.$session() ?? sessionOf(ledger.target.model)
  return inCallersTransaction(session, () => rollback(ledger, this, { patchId, data, save, session }))
}

/** Keeps a JSON Patch of every write, in a collection beside the model's. */
export const patchHistory = definePlugin<PatchHistoryOptions>(PLUGIN_NAME, (schema, options, { global }) => {
  checkOptions('patchHistory', options, optionRules)
  const stages = patchStages(schema, options, global, { rollback: rollbackMethod })
  // Only a schema's own method can have hooks.
  if (!global && isFree(schema, 'rollback')) schema.method('rollback', rollbackMethod)
  return stages
})
