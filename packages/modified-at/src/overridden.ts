import { discriminatorFilter, type ModelTarget } from '@goosetrail/core'
import { childOf, type Doc, equal } from '@goosetrail/core/kit'
import { type PredicateStamp, stampPath } from './stamp.js'

/** For each base model, the stamps that a discriminator has its own predicate for, with that discriminator's filter. */
const overridden = new WeakMap<object, { path: string; filter: Doc }[]>()

/** Gives the predicates that count for a document. A discriminator's replaces its base's of the same name. */
export function withOverriding(target: ModelTarget, predicates: readonly PredicateStamp[]) {
  const { base, model } = target
  const own = predicates.map((stamp) => ({ path: stampPath(stamp), filter: discriminatorFilter(model) ?? {} }))
  if (base) overridden.set(base, [...(overridden.get(base) ?? []), ...own])
  return (document: unknown) => {
    const matches = (filter: Doc) =>
      Object.keys(filter).every((key) => equal(filter[key], { $eq: childOf(document, key) }))
    const paths = overridden.get(target)?.flatMap(({ path, filter }) => (matches(filter) ? path : []))
    return paths ? predicates.filter((stamp) => !paths.includes(stampPath(stamp))) : predicates
  }
}
