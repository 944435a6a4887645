import { decodeAnyway, type Engine, Image } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Erasure } from './erasures.js'

/**
 * An image without what has been forgotten, that can be read whatever another program has put into encrypted fields.
 * Rows seal a value that cannot be decoded like any other.
 */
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
