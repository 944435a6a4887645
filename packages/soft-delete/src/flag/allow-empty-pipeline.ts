import { preOnce } from '@goosetrail/core/internal'
import type { Aggregate, Schema } from 'mongoose'

function fillEmptyPipeline(this: Aggregate<unknown>): void {
  if (this.pipeline().length === 0) this.match({})
}

/** Mongoose refuses a pipeline with no stage, but the flag's condition is one: `aggregateDeleted()` is a whole query. */
export function allowEmptyPipeline(schema: Schema): void {
  preOnce(schema, 'aggregate', fillEmptyPipeline)
}
