import { bsonType, childOf, type Doc, mapChildren } from '../1-values/doc.js'
import { readOne } from './reads.js'
import type { Store } from './store.js'

function withTypesOf(value: unknown, exact: unknown): unknown {
  const isWrapped = typeof value === 'number' && /^(Double|Long)$/.test(bsonType(exact) ?? '')
  if (isWrapped) return Number(String(exact)) === value ? exact : value
  return mapChildren(value, (child, key) => withTypesOf(child, childOf(exact, key)))
}

/**
 * The exact form of the document in a write concern error. The driver reads that reply with its default options,
 * which turn whole doubles and small longs into numbers, so their types are taken from the stored document.
 */
export async function exactFromError(store: Store, value: Doc, options: Doc): Promise<Doc> {
  const stored = await readOne(store, { _id: { $eq: value._id } }, options)
  return withTypesOf(store.exactForm(value), stored) as Doc
}
