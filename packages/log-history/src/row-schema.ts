import type { Mongoose, Schema } from 'mongoose'
import { CONTEXT_ACTOR } from './trail.js'

export const INDEXED_FILTERS = ['field', 'actor', 'contextId', 'time'] as const
export type IndexedFilter = (typeof INDEXED_FILTERS)[number]

/** The rows that the index of fields holds. A query must repeat it to use that index. */
export const HAS_LOGS = { 'logs.0': { $exists: true } }

export const namesFor = (modelName: string | undefined, singleCollection: boolean | undefined) =>
  singleCollection
    ? { modelName: 'LogHistory', name: 'log_histories' }
    : { modelName: `LogHistory_${modelName}`, name: `log_histories_${modelName}` }

export const fieldLogSchema = ({ Schema }: Mongoose): Schema =>
  new Schema({
    field_name: String,
    from_value: String,
    to_value: String,
    change_type: { type: String, enum: ['add', 'edit', 'remove'], default: 'edit' },
    context: Schema.Types.Mixed,
  })

/** The schema of a log collection. The plugin writes through the driver, so it serves readers, and rows made by hand. */
export function rowSchema(mongoose: Mongoose, indexes: readonly IndexedFilter[] = []): Schema {
  const { Mixed } = mongoose.Schema.Types
  const schema: Schema = new mongoose.Schema(
    {
      model: { type: String, required: true },
      model_id: { type: Mixed, required: true },
      change_type: { type: String, enum: ['create', 'delete', 'update'], default: 'update', required: true },
      logs: [fieldLogSchema(mongoose)],
      created_by: Mixed,
      context: Mixed,
      original_doc: Mixed,
      updated_doc: Mixed,
      is_deleted: { type: Boolean, default: false },
      __trail: Mixed,
      __sealed: Mixed,
    },
    { timestamps: { createdAt: 'created_at', updatedAt: false } },
  )
  schema.index({ model: 1, model_id: 1, is_deleted: 1, created_at: -1 })
  const keys = { field: { 'logs.field_name': 1 }, actor: { created_by: 1 }, contextId: { '__trail.context.id': 1 } }
  for (const filter of new Set(indexes)) {
    const options = filter === 'field' ? { partialFilterExpression: HAS_LOGS } : {}
    // Ascending, so that each new key goes to the end of its range.
    schema.index(
      { model: 1, ...(filter !== 'time' && keys[filter]), created_at: 1, _id: 1 } as Record<string, 1>,
      options,
    )
  }
  if (indexes.includes('actor')) {
    const partialFilterExpression = { [CONTEXT_ACTOR]: { $exists: true } }
    schema.index({ model: 1, [CONTEXT_ACTOR]: 1, created_at: 1, _id: 1 }, { partialFilterExpression })
  }
  return schema
}
