import type { AnyModel } from '@goosetrail/core'
import { isUnsaved } from '@goosetrail/core/internal'
import { equal, type Write } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { DeletedIds } from './deleted-ids.js'

// A version is `base + revision - 1`. Core raises the revision in the write itself, so versions cannot race. The base
// puts a re-created document's versions above those of its id's earlier rows. It is kept in a mark on the document.

/** Created under an id that Mongoose generated for it, so the id has no earlier rows, and the base is 0. */
const NEW = 'archiver:new'
/** Created under an id that may have a past. */
const CREATED = 'archiver'
const BASE = 'archiver:'

function generatedIdOf(document: Document): unknown {
  // Read from the model, as a field of the document may be named `schema`.
  const isAuto = (document.constructor as AnyModel).schema.path('_id')?.options.auto
  return isAuto && isUnsaved(document) && document.$isDefault('_id') ? document._id : undefined
}

const generatedIds = new WeakMap<Document, unknown>()

/** A `pre('save')` hook. By the time of the insert, Mongoose no longer says whether the `_id` was a default. */
export function noteGeneratedId(this: Document): void {
  if (isUnsaved(this)) generatedIds.set(this, generatedIdOf(this))
}

export function creationMark(write: Write, deletedIds: DeletedIds): string {
  const document = write.source.document as Document | undefined
  if (write.kind !== 'insert' || !document) return CREATED
  const made = write.method === 'insertOne' ? generatedIds.get(document) : generatedIdOf(document)
  generatedIds.delete(document)
  return equal(made, write.document._id) && !deletedIds.mayHold(made) ? NEW : CREATED
}

export const baseMark = (base: number): string => `${BASE}${base}`

export const hasNoPast = (marks: readonly string[]): boolean => marks.includes(NEW)

/** Whether the archiver did not see the document being created. */
export const isAdopted = (marks: readonly string[]): boolean => !marks.includes(NEW) && !marks.includes(CREATED)

export function markedBase(marks: readonly string[]): number | undefined {
  if (hasNoPast(marks)) return 0
  const bases = marks.filter((mark) => mark.startsWith(BASE)).map((mark) => Number(mark.slice(BASE.length)))
  return bases.length > 0 ? Math.max(...bases) : undefined
}
