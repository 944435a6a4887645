import { type AnySchema, definePlugin, sessionOf } from '@goosetrail/core'
import { inCallersTransaction } from '@goosetrail/core/internal'
import { checkOptions } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { isFree } from './document-members.js'
import { PLUGIN_NAME, storeOf } from './history-store.js'
import { optionRules, type PatchHistoryOptions } from './options.js'
import { patchStages } from './patch-stages.js'
import { rollback } from './rollback.js'

async function rollbackMethod(this: Document, patchId: unknown, data: unknown, save: unknown) {
  const store = storeOf(this.constructor, 'patch')
  const session = this.$session() ?? sessionOf(store.target.model)
  return inCallersTransaction(session, () => rollback(store, this, { patchId, data, save, session }))
}

/** Keeps a JSON Patch of every write, in a collection beside the model's. */
export const patchHistory: <T = unknown>(schema: AnySchema, options?: PatchHistoryOptions<T>) => void =
  definePlugin<PatchHistoryOptions>(PLUGIN_NAME, (schema, options, application) => {
    checkOptions('patchHistory', options, optionRules)
    const stages = patchStages(schema, options, application, { rollback: rollbackMethod })
    // Only a schema's own method can have hooks.
    if (!application.global && isFree(schema, 'rollback')) schema.method('rollback', rollbackMethod)
    return stages
  })
