import type { Doc } from '../../1-values/doc.js'
import { covers, type Discriminator } from '../../2-contract/plugin.js'
import { type AnyModel, modelInternals } from '../internals/internals.js'

/** The key and value by which a discriminator's documents are known. Undefined for any other model. */
export function discriminatorOf(model: AnyModel): Discriminator | undefined {
  const mapping = modelInternals(model).schema.discriminatorMapping
  return mapping && !mapping.isRoot ? mapping : undefined
}

/** Picks a discriminator's documents from the collection that it shares. Undefined for any other model. */
export function discriminatorFilter(model: AnyModel): Doc | undefined {
  const own = discriminatorOf(model)
  return own && { [own.key]: { $eq: own.value } }
}

/** Whether the model is a discriminator, and the document one of its own. */
export function isDiscriminatorFor(model: AnyModel, document: unknown): boolean {
  const only = discriminatorOf(model)
  return only !== undefined && covers({ only }, (document ?? null) as Doc | null)
}
