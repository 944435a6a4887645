import type { AnyModel } from '@goosetrail/core'
import { oncePerCollection } from '@goosetrail/core/internal'
import type { Doc, RowLayout, SideCollection } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import type { Tenant } from '../trail.js'

/** Where a format keeps what readers ask for. Each string is a path in its rows. */
export interface Layout extends RowLayout {
  readonly model: string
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

/** A collection of rows, as one model sees it. */
export interface LogCollection {
  readonly side: SideCollection & { readonly model: AnyModel }
  /** The names that the model and its discriminators write there. */
  readonly names: readonly string[]
  /** Whether other models write there too. If not, every row is this model's, whatever its name. */
  readonly isShared: boolean
  readonly tenant: Tenant
}

/** One entry for each collection, with all the names that are written there. */
export const mergeCollections = (all: readonly LogCollection[]): LogCollection[] =>
  oncePerCollection(all).map((first) => {
    const sharing = all.filter((each) => oncePerCollection([first, each]).length === 1)
    return { ...first, names: [...new Set(sharing.flatMap(({ names }) => names))] }
  })

/**
 * Every index begins with the model's name, so a query must list the names to be served in order. This asks the index
 * for one name after another, as the Stable API and transactions on a sharded cluster refuse `distinct`.
 */
export async function allNames(side: SideCollection, { model }: Layout, session?: ClientSession | null) {
  const names: string[] = []
  const options = { session, sort: { [model]: 1 } as const, limit: 1, projection: { [model]: 1, _id: 0 } }
  for (let known = -1; known < names.length; ) {
    known = names.length
    const later = { [model]: { $gt: names.at(-1) ?? '' } }
    for await (const row of side.find(later, options)) names.push(row[model] as string)
  }
  return names
}

/** The names that the model's own rows have. */
export const ownNames = ({ side, names, isShared }: LogCollection, layout: Layout, session?: ClientSession | null) =>
  isShared ? names : allNames(side, layout, session)
