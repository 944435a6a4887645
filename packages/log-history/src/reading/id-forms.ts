import { types } from 'node:util'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import type { Mongoose, SchemaType } from 'mongoose'

const isQuery = (value: unknown) =>
  types.isRegExp(value) ||
  Object(value)._bsontype === 'BSONRegExp' ||
  (isDoc(value) && Object.keys(value).some((key) => key.startsWith('$')))

/**
 * The values that an id from the application may be stored as, for `$in`. A query object has none.
 * `type` is the schema's type for it, where that is known.
 */
export function idForms(mongoose: Mongoose, given: unknown, type?: SchemaType): unknown[] {
  const id = Object(given).$isMongooseDocumentPrototype ? ((given as Doc)._id ?? given) : given
  if (id === undefined || id === null || typeof id === 'function' || isQuery(id)) return []
  const forms: unknown[] = [id]
  if (typeof id === 'string' && /^[0-9a-f]{24}$/i.test(id)) forms.push(new mongoose.Types.ObjectId(id))
  if (Object(id)._bsontype === 'ObjectId') forms.push(String(id))
  try {
    const cast = (type as unknown as { castForQuery(operator: null, id: unknown): unknown })?.castForQuery(null, id)
    if (cast !== undefined && cast !== null && !isQuery(cast)) forms.push(cast)
  } catch {
    // Old rows can hold an id that today's schema would refuse.
  }
  return forms
}
