import { bsonType, type Doc, isDoc, isIndex } from '../1-values/doc.js'
import { sizeBound } from '../1-values/measure.js'

/** A guard travels in the same command as the update, and both must fit in one BSON document. */
export const GUARD_BYTES = 1024 * 1024
const MOST_LEVELS = 90
/** Each step into a value nests the expression six levels deeper, and a command may have 200. */
const MOST_STEPS = 12
/** What the expression around one part takes, at most. */
const PART_BYTES = 400

// JavaScript moves integer keys to the front and cannot hold every BSON value, so these would never match themselves.
function survivesReading(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return value !== undefined
  if (Array.isArray(value)) return value.every(survivesReading)
  if (value instanceof Date) return !Number.isNaN(value.getTime())
  if (!isDoc(value)) return true
  const keys = Object.keys(value)
  if (keys.length > 1 && (isIndex(keys[0] as string) || keys[0] === '$ref')) return false
  return keys.every((key) => survivesReading(value[key]))
}

/** Whether a value that was read can be sent back whole, for the server to compare. */
export const isComparable = (value: unknown, bytes = GUARD_BYTES): boolean =>
  sizeBound(value, MOST_LEVELS) <= bytes && survivesReading(value)

/** Conditions on `$$part`. The server fails an operator that is given the wrong type, so the type is asked first. */
const given = (part: unknown, type: string, conditions: unknown[]): Doc => ({
  $let: { vars: { part }, in: { $cond: [{ $eq: [{ $type: '$$part' }, type] }, { $and: conditions }, false] } },
})

const ENTRIES = { $objectToArray: '$$part' }
const KEYS = { $map: { input: ENTRIES, in: '$$this.k' } }

/** Compares a value that is not comparable whole, part by part, until the bytes that a guard may take are spent. */
class PartByPart {
  #left: number

  constructor(bytes: number) {
    this.#left = bytes
  }

  #spend(bytes: number): boolean {
    if (bytes > this.#left) return false
    this.#left -= bytes
    return true
  }

  #takesWhole(value: unknown, around = 0): boolean {
    return isComparable(value, this.#left) && this.#spend(sizeBound(value) + around)
  }

  #object(value: Doc, steps: number): unknown[] {
    const keys = Object.keys(value)
    const sameKeys = this.#takesWhole(keys) ? { $setEquals: [KEYS, { $literal: keys }] } : true
    const sized = keys.map((k) => ({ k, v: value[k], size: sizeBound(value[k]) }))
    const whole: Doc[] = []
    const others: string[] = []
    for (const { k, v } of sized.sort((a, b) => a.size - b.size)) {
      if (this.#takesWhole(v, sizeBound({ k, v: 0 }))) whole.push({ k, v })
      else others.push(k)
    }
    const conditions: unknown[] = [sameKeys, { $setIsSubset: [{ $literal: whole }, ENTRIES] }]
    for (const key of others) {
      if (this.#left < PART_BYTES || !this.#spend(sizeBound(key))) break
      conditions.push(this.of({ $getField: { field: { $literal: key }, input: '$$part' } }, value[key], steps))
    }
    return conditions
  }

  #array(value: readonly unknown[], steps: number): unknown[] {
    const conditions: unknown[] = [{ $eq: [{ $size: '$$part' }, value.length] }]
    for (let index = 0; index < value.length && this.#left >= PART_BYTES; index++)
      conditions.push(this.of({ $arrayElemAt: ['$$part', index] }, value[index], steps))
    return conditions
  }

  of(part: unknown, value: unknown, steps: number): unknown {
    if (!this.#spend(PART_BYTES)) return true
    if (this.#takesWhole(value)) return { $eq: [part, { $literal: value }] }
    const sized = (type: string, bytes: number) => given(part, type, [{ $eq: [{ $binarySize: '$$part' }, bytes] }])
    if (typeof value === 'string') return sized('string', Buffer.byteLength(value))
    // The old subtype 2 stores its length twice, and the driver hides one.
    if (bsonType(value) === 'Binary' && Object(value).sub_type !== 2) return sized('binData', Object(value).position)
    if (steps === 0) return true
    if (Array.isArray(value)) return given(part, 'array', this.#array(value, steps - 1))
    // The driver rewrites the fields of a DBRef as it reads them.
    return isDoc(value) && !('$ref' in value) ? given(part, 'object', this.#object(value, steps - 1)) : true
  }
}

/** An expression that holds while the stored document is this one, as far as so many bytes can tell. */
export const sameInParts = (document: Doc, bytes: number): unknown =>
  new PartByPart(bytes).of('$$ROOT', document, MOST_STEPS)
