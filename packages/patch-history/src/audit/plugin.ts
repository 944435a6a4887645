import { type AnySchema, definePlugin } from '@goosetrail/core'
import { checkOptions, is } from '@goosetrail/core/kit'
import { PLUGIN_NAME } from '../history-store.js'
import { optionRules, type PatchHistoryOptions } from '../options.js'
import { patchStages } from '../patch-stages.js'

export interface PatchAuditOptions<T = unknown> extends Omit<PatchHistoryOptions<T>, 'transforms'> {
  /** Accepted and unused: the patch schema is always made with the model's own Mongoose. */
  schema?: unknown
}

const { transforms: _, ...sharedRules } = optionRules
const transforms = [(name: string) => name, (name: string) => name.charAt(0).toLowerCase() + name.slice(1)] as const

/** Patch history with the options and names of mongoose-patch-audit. */
export const patchHistory: <T = unknown>(schema: AnySchema, options?: PatchAuditOptions<T>) => void =
  definePlugin<PatchAuditOptions>(PLUGIN_NAME, (schema, options, application) => {
    checkOptions('patchHistory (audit)', options, { ...sharedRules, schema: is.function })
    return patchStages(schema, { ...options, transforms }, application)
  })
