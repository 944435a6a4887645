import type { Binary, ObjectId } from 'mongodb'
import { type Doc, without } from '../../1-values/doc.js'
import { type Bson, exactRead, fromServer } from '../../1-values/exact-form.js'
import { sizeBound } from '../../1-values/measure.js'

// A row can hold several copies of a document, and wraps them, so it can exceed limits that the document meets.
// Its largest fields then move, as BSON in chunks, to `<collection>.overflow`, and the row lists the chunks.

export const OVERFLOW = '__overflow'
const ROW_BYTES = 15 * 1024 * 1024
const ROW_LEVELS = 100
const CHUNK_BYTES = 4 * 1024 * 1024

export interface Chunk extends Doc {
  readonly _id: ObjectId
  readonly data: Binary
}

export function splitRow(row: Doc, bson: Bson): { row: Doc; chunks: Chunk[] } {
  if (sizeBound(row, ROW_LEVELS) <= ROW_BYTES) return { row, chunks: [] }
  const kept = { ...row }
  const moved: Doc = {}
  const size = (field: string) => Math.min(sizeBound(row[field], ROW_LEVELS - 1), Number.MAX_SAFE_INTEGER)
  for (const field of Object.keys(without(row, '_id')).sort((a, b) => size(b) - size(a))) {
    if (sizeBound(kept, ROW_LEVELS) < Number.POSITIVE_INFINITY && bson.calculateObjectSize(kept) <= ROW_BYTES) break
    moved[field] = row[field]
    delete kept[field]
  }
  if (Object.keys(moved).length === 0) return { row, chunks: [] }

  // bson stops at the size of its shared buffer, unless told to grow it.
  const options = { ignoreUndefined: true, minInternalBufferSize: bson.calculateObjectSize(moved) + 1024 }
  const bytes = bson.serialize(moved, options)
  const chunks: Chunk[] = []
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    chunks.push({ _id: new bson.ObjectId(), data: new bson.Binary(bytes.subarray(start, start + CHUNK_BYTES)) })
  }
  return { row: { ...kept, [OVERFLOW]: chunks.map((chunk) => chunk._id) }, chunks }
}

export function joinRow(row: Doc, chunks: readonly Chunk[], bson: Bson): Doc {
  const bytes = Buffer.concat(chunks.map(({ data }) => data.buffer.subarray(0, data.position)))
  return { ...without(row, OVERFLOW), ...(fromServer(bson.deserialize(bytes, exactRead)) as Doc) }
}
