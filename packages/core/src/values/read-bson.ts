import type { Engine } from '../target/engine.js'
import type { Doc } from './doc.js'
import { exactRead, fromServer } from './exact-form.js'

/** Reads BSON as the driver would for a call with these options, or in exact form if there are none. */
export function readBson(engine: Engine, bytes: Uint8Array, options: Readonly<Doc> | undefined): Doc {
  if (!options) return fromServer(engine.bson.deserialize(bytes, exactRead)) as Doc
  const reading: Doc = {}
  const inherited = (engine.host.client()?.bsonOptions ?? {}) as Doc
  for (const name of ['promoteValues', 'promoteLongs', 'promoteBuffers', 'useBigInt64', 'bsonRegExp'])
    reading[name] = options[name] ?? inherited[name]
  return engine.bson.deserialize(bytes, reading)
}
