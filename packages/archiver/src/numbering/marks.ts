import type { AnyModel } from '@goosetrail/core'
import { equal, type Write } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { Ended } from './ended.js'

// A version is `base + revision - 1`. Core raises the revision in the write itself, so versions cannot race. The base
// lifts one life of an id above the rows that came before it, and a mark on the document saves reading it again.

/** Created under an id that was made for it. The id has no past, and the base is 0. */
const NEW = 'archiver:new'
/** Created under an id that may have a past. */
const BORN = 'archiver'
const BASE = 'archiver:'

function madeIdOf(document: Document): unknown {
  // Read from the model, as a field of the document may be named `schema`.
  const isAuto = (document.constructor as AnyModel).schema.path('_id')?.options.auto
  return isAuto && document.isNew && document.$isDefault('_id') ? document._id : undefined
}

const madeIds = new WeakMap<Document, unknown>()

/** A hook for `save`, which forgets what was a default as soon as it has sent its insert. */
export function noteMadeId(this: Document): void {
  if (this.isNew) madeIds.set(this, madeIdOf(this))
}

export function birthMark(write: Write, ended: Ended): string {
  const document = write.source.document as Document | undefined
  if (write.kind !== 'insert' || !document) return BORN
  const made = write.method === 'insertOne' ? madeIds.get(document) : madeIdOf(document)
  madeIds.delete(document)
  return equal(made, write.document._id) && !ended.mayHold(made) ? NEW : BORN
}

export const baseMark = (base: number): string => `${BASE}${base}`

export const hasNoPast = (marks: readonly string[]): boolean => marks.includes(NEW)

/** Whether the archiver did not see the document being created. */
export const isAdopted = (marks: readonly string[]): boolean => !marks.includes(NEW) && !marks.includes(BORN)

export function markedBase(marks: readonly string[]): number | undefined {
  if (hasNoPast(marks)) return 0
  const bases = marks.filter((mark) => mark.startsWith(BASE)).map((mark) => Number(mark.slice(BASE.length)))
  return bases.length > 0 ? Math.max(...bases) : undefined
}
