import { type Engine, Image } from '@goosetrail/core/internal'
import { type Doc, valueAt, withPath } from '@goosetrail/core/kit'
import type { Erasure } from './erasures.js'

/** Decodes each secret on its own. One that cannot be decoded stays as it is stored, and rows seal it like any other. */
function decodeApart(engine: Engine, stored: Doc, failed: (error: unknown) => void): Doc {
  const secrets: [string[], unknown][] = []
  let blank = stored
  for (const { stages } of engine.plugins.all) {
    if (!stages.secrets) continue
    blank = stages.secrets.paths.map(blank, (value, path) => {
      if (value !== null) secrets.push([path.map(String), value])
      return null
    })
  }
  const decoded = (document: Doc) => {
    try {
      return engine.decode(document)
    } catch (error) {
      failed(error)
      return document
    }
  }
  const plainAt = (path: string[], value: unknown) => valueAt(decoded(withPath(blank, path, value) as Doc), path)
  return secrets.reduce((plain, [path, value]) => withPath(plain, path, plainAt(path, value)) as Doc, decoded(blank))
}

function decodeAnyway(engine: Engine, stored: Doc, failed: (error: unknown) => void): Doc {
  try {
    return engine.decode(stored)
  } catch (error) {
    if (!engine.plugins.hasSecrets) throw error
    return decodeApart(engine, stored, failed)
  }
}

/** An image without what has been forgotten, that can be read whatever another program has put into encrypted fields. */
export function readableImage(
  engine: Engine,
  raw: Doc,
  erasures: readonly Erasure[],
  failed: (error: unknown) => void,
): Image {
  const erased = (document: Doc) => erasures.reduce((rest, erasure) => erasure.inDocument(rest), document)
  // Erased again once decoded, as a forgotten path may lie inside an encrypted value.
  const decode = (stored: Doc) => erased(decodeAnyway(engine, stored, failed))
  return new Image(erased(raw), { revisionField: engine.revisionField, decode })
}
