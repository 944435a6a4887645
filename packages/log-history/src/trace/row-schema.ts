import { GoosetrailError } from '@goosetrail/core'
import { didYouMean } from '@goosetrail/core/kit'
import type { IndexDefinition, Mongoose, Schema } from 'mongoose'
import type { Layout } from '../reading/log-collection.js'
import { TRAIL_LAYOUT } from '../trail.js'
import type { ChangeKeys, TraceOptions } from './options.js'

export const layoutFor = (keys: ChangeKeys): Layout => ({
  ...TRAIL_LAYOUT,
  model: 'module',
  id: 'documentNumber',
  time: 'createdAt',
  actor: 'user',
  prefersContext: false,
  changes: 'changes',
  field: keys.path,
  positions: true,
  // A create or a delete lists every field, and would cost the index a key for each.
  withFields: { method: 'updated' },
})

/** The schema of the log collection. The plugin writes through the driver, so it serves readers and defaults. */
export function traceSchema({ Schema }: Mongoose, options: TraceOptions, layout: Layout): Schema {
  const types = Schema.Types as unknown as Record<string, unknown>
  const { Mixed } = Schema.Types
  const schema: Schema = new Schema(
    {
      documentNumber: { type: String, required: true },
      action: { type: String, required: true },
      method: { type: String, required: true },
      user: Mixed,
      createdAt: { type: Date, required: true, default: Date.now },
      module: String,
      changes: { type: [Mixed], required: true },
      __trail: Mixed,
      __sealed: Mixed,
    },
    { versionKey: false },
  )
  for (const { key, value = 'Mixed', defaultValue } of options.addCollectionPaths ?? []) {
    if (!Object.hasOwn(types, value)) {
      const message = `mongooseHistoryTrace: \`${key}\` in \`addCollectionPaths\` has no Mongoose type.${didYouMean(String(value), Object.keys(types))}`
      throw new GoosetrailError('INVALID_OPTION', message)
    }
    // A path with others inside it is just their holder.
    if (options.addCollectionPaths?.some((other) => other.key.startsWith(`${key}.`))) continue
    schema.add({ [key]: { type: types[value], ...(defaultValue !== undefined && { default: defaultValue }) } } as never)
  }

  // The first three serve every query that mongoose-history-trace's indexes on their first keys did.
  schema.index({ method: 1 })
  schema.index({ module: 1, createdAt: 1, _id: 1 })
  schema.index({ documentNumber: 1, module: 1, createdAt: 1 })
  schema.index({ module: 1, user: 1, createdAt: 1, _id: 1 })
  schema.index({ module: 1, '__trail.context.id': 1, createdAt: 1, _id: 1 })
  schema.index(
    { module: 1, [`changes.${layout.field}`]: 1, createdAt: 1, _id: 1 },
    { partialFilterExpression: layout.withFields },
  )
  for (const index of options.indexes ?? []) schema.index(index as IndexDefinition)
  return schema
}
