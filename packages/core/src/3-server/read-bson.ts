import type { Doc } from '../1-values/doc.js'
import { exactRead, fromServer } from '../1-values/exact-form.js'
import type { Readable } from './reads.js'

const READ_OPTIONS = ['promoteValues', 'promoteLongs', 'promoteBuffers', 'useBigInt64', 'bsonRegExp'] as const

/** Reads BSON as the driver would for a call with these options, or in exact form if there are none. */
export function readBson({ bson, client }: Readable, bytes: Uint8Array, options: Readonly<Doc> | undefined): Doc {
  if (!options) return fromServer(bson.deserialize(bytes, exactRead)) as Doc
  const reading: Doc = {}
  for (const name of READ_OPTIONS) reading[name] = options[name] ?? client?.bsonOptions[name]
  return bson.deserialize(bytes, reading)
}

/** A fresh copy of an exact value, as the driver would have read it for a call with these options. */
export const asRead = <T>(source: Readable, value: T, options: Readonly<Doc>): T =>
  readBson(source, source.bson.serialize({ value }), options).value as T
