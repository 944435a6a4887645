import type { ModelTarget } from '@goosetrail/core'
import { discriminatorOf as coreDiscriminatorOf, isDiscriminatorFor, relatedSchemas } from '@goosetrail/core/internal'
import { valueAt } from '@goosetrail/core/kit'

/** A discriminator among its base and siblings. */
export interface Discriminator {
  /** Whether a document is of this discriminator. Undefined if the document has no discriminator key. */
  owns(document: unknown): boolean | undefined
  /** Whether the base or a sibling has a path too, and so stores it in another form. A sibling may be compiled later. */
  shares(path: string): boolean
}

/** Undefined unless the model is a discriminator. */
export function discriminatorOf({ model, base }: ModelTarget): Discriminator | undefined {
  const { key } = coreDiscriminatorOf(model) ?? {}
  if (key === undefined) return undefined
  return {
    owns: (document) => (valueAt(document, [key]) === undefined ? undefined : isDiscriminatorFor(model, document)),
    shares(path) {
      const others = base ? relatedSchemas(base.model.schema, model.schema) : []
      return others.some((other) => other.pathType(path.split('.', 1)[0] as string) !== 'adhocOrUndefined')
    },
  }
}
