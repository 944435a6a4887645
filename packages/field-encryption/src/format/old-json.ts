import { bsonType, type Doc } from '@goosetrail/core/kit'
import type { Binary } from 'mongodb'
import { bytesOf } from './stored-value.js'

// mongoose-field-encryption keeps any value but a string as the JSON of what the Mongoose document held.

const UUID = 4

function asInDocument(this: Doc, key: string, json: unknown): unknown {
  const value = this[key]
  const type = bsonType(value)
  if (type === 'Long') return String(value)
  if (type !== 'Binary') return json
  const binary = value as Binary
  return binary.sub_type === UUID ? String(binary.toUUID()) : Buffer.from(bytesOf(binary) as Uint8Array).toJSON()
}

export const toOldJson = (value: unknown): string => JSON.stringify(value, asInDocument)
