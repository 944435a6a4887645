import { modelOf } from '@goosetrail/core/internal'
import type { Doc, Update } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { Stamps } from './flag/stamps.js'
import { setupOf } from './setup.js'

const sent = new WeakMap<object, Stamps>()

/** Keeps the stamps that a document's own query sends, with the values that hooks gave them. */
export function noteUpdate(query: object, update: Update, stamps: Stamps): void {
  const { $set = stamps } = update as { $set?: Doc }
  sent.set(query, Object.fromEntries(Object.keys(stamps).map((path) => [path, $set[path]])))
}

/** Shows on a document what its query has stored. */
export function showStamps(document: Document, query: object): void {
  const stamps = sent.get(query)
  if (stamps) setupOf(modelOf(document)).target.load(document, stamps)
}
