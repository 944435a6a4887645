import { bsonType, isDoc } from './doc.js'

/** A cheap upper bound on a value's size as BSON, or Infinity if it nests more than `levels` deep. */
export function sizeBound(value: unknown, levels = Number.POSITIVE_INFINITY): number {
  if (typeof value === 'string') return 5 + (value.length < 256 ? value.length * 3 : Buffer.byteLength(value))
  if (typeof value !== 'object' || value === null) return 8
  if (Array.isArray(value) || isDoc(value)) {
    if (levels === 0) return Number.POSITIVE_INFINITY
    let size = 5
    if (Array.isArray(value)) for (const child of value) size += 10 + sizeBound(child, levels - 1)
    else for (const key in value) size += 2 + key.length * 3 + sizeBound(value[key], levels - 1)
    return size
  }
  if (value instanceof Date) return 8
  if (ArrayBuffer.isView(value)) return 9 + value.byteLength
  const type = bsonType(value)
  if (type === 'Binary') return 9 + (value as { position: number }).position
  if (type === 'ObjectId') return 12
  return 16 + sizeBound(value instanceof RegExp ? value.source : JSON.stringify(value))
}
