import type { AnyModel, ModelTarget } from '@goosetrail/core'
import { isDiscriminatorFor } from '@goosetrail/core/internal'
import { type PredicateStamp, stampPath } from './stamp.js'

/** For each base model, the stamps that a discriminator has its own predicate for, with that discriminator. */
const overridden = new WeakMap<object, { path: string; model: AnyModel }[]>()

/** Gives the predicates that count for a document. A discriminator's replaces its base's of the same name. */
export function withOverriding(target: ModelTarget, predicates: readonly PredicateStamp[]) {
  const { base, model } = target
  const own = predicates.map((stamp) => ({ path: stampPath(stamp), model }))
  if (base) overridden.set(base, [...(overridden.get(base) ?? []), ...own])
  return (document: unknown) => {
    const paths = overridden.get(target)?.flatMap((each) => (isDiscriminatorFor(each.model, document) ? each.path : []))
    return paths ? predicates.filter((stamp) => !paths.includes(stampPath(stamp))) : predicates
  }
}
