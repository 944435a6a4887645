import type { AnyModel } from '@goosetrail/core'
import type { Trash } from '@goosetrail/core/internal'
import { type Doc, valueAt, withPath } from '@goosetrail/core/kit'
import type { Flag } from './flag.js'
import { actorFor, hidingStamps, type Stamps, showingStamps } from './stamps.js'

const stamped = (document: Doc, stamps: Stamps): Doc =>
  Object.entries(stamps).reduce((each, [path, value]) => withPath(each, path.split('.'), value) as Doc, document)

/** The flag as tools see it. `idField` is where a cascade may have stored its deletion's id. */
export function describeTrash(flag: Flag, model: AnyModel, idField = flag.id): Trash {
  return {
    filter: flag.flagged,
    timePath: flag.at,
    actorPath: flag.by,
    intents: flag.names.intents,
    isHidden: (document) => valueAt(document, flag.field.split('.')) === true,
    hidden(document, context) {
      const id = new model.base.Types.ObjectId()
      return stamped(document, hidingStamps(flag, { at: new Date(), by: actorFor(flag, model, context), id }))
    },
    shown: (document) => stamped(document, { ...showingStamps(flag), ...(idField && { [idField]: undefined }) }),
  }
}
