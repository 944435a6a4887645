import type { Doc } from '../../1-values/doc.js'
import { type AnyModel, modelInternals } from '../internals/internals.js'

/** Picks a discriminator's documents from the collection that it shares. Undefined for any other model. */
export function discriminatorFilter(model: AnyModel): Doc | undefined {
  const mapping = modelInternals(model).schema.discriminatorMapping
  return mapping && !mapping.isRoot ? { [mapping.key]: { $eq: mapping.value } } : undefined
}
