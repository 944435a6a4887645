import type { AnyModel } from '@goosetrail/core'
import type { Doc, SideCollection } from '@goosetrail/core/kit'
import type { Tenant } from '../trail.js'
import type { CheckedQuery } from './query.js'

/** Where a format keeps what readers ask for. Each string is a path in its rows. */
export interface Layout {
  readonly model: string
  readonly id: string
  readonly time: string
  readonly actor: string
  /** Whether the context's actor overrules `actor`, which may have been taken from a field of the document. */
  readonly prefersContext: boolean
  /** The array of changes, and the key in each that names its field. */
  readonly changes: string
  readonly field: string
  /** Whether those names hold array positions. */
  readonly positions: boolean
  /** The rows that the index of fields holds. */
  readonly withFields: Doc
  /** The rows that readers get. */
  readonly visible?: Doc
}

/** Some models' rows in one collection. */
export interface Shelf {
  readonly side: SideCollection & { readonly model: AnyModel }
  /** Undefined for every model that has rows there. */
  readonly names: readonly string[] | undefined
  readonly tenant: Tenant
}

/**
 * Every index begins with the model's name, so a query must list the names to be served in order. This asks the index
 * for one name after another, as the Stable API and transactions on a sharded cluster refuse `distinct`.
 */
export async function namesOn(side: SideCollection, { model }: Layout, session?: CheckedQuery['session']) {
  const names: string[] = []
  const options = { session, sort: { [model]: 1 } as const, limit: 1, projection: { [model]: 1, _id: 0 } }
  for (let known = -1; known < names.length; ) {
    known = names.length
    for await (const row of side.find({ [model]: { $gt: names.at(-1) ?? '' } }, options))
      names.push(row[model] as string)
  }
  return names
}
