import type { AnyModel } from '@goosetrail/core'
import type { Doc, SideCollection } from '@goosetrail/core/kit'
import type { LogEntry } from './entry.js'
import type { CheckedQuery } from './query.js'

/** Where a format keeps what readers ask for. Each string is a path in its rows. */
export interface Layout {
  readonly model: string
  readonly id: string
  readonly time: string
  readonly actor: string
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
}

/** Every index begins with the model's name, so a query must list the names to be served in order. */
export async function namesOn(
  side: SideCollection,
  layout: Layout,
  session?: CheckedQuery['session'],
): Promise<string[]> {
  const options = { session: (side.sharesTransactions && session) || undefined, readPreference: 'primary' as const }
  return side.raw.distinct(layout.model, {}, options)
}

export type Reader = (row: Doc) => Promise<LogEntry>

// A row of another model in a shared collection can only be decrypted by that model.
const readers = new WeakMap<object, Map<string, Reader>>()

const keyOf = ({ model }: Shelf['side'], name: unknown) => JSON.stringify([model.collection.name, name])

export function shareReader(side: Shelf['side'], name: string, reader: Reader): void {
  readers.set(side.model.db, (readers.get(side.model.db) ?? new Map()).set(keyOf(side, name), reader))
}

export const sharedReader = (side: Shelf['side'], name: unknown): Reader | undefined =>
  readers.get(side.model.db)?.get(keyOf(side, name))
