import { isRevision } from '@goosetrail/core/engine'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import type { Document } from 'mongodb'
import { revisionField } from '../tracking/options.js'

// Any layer may read a collection that a tracked one writes. Results are fresh from the driver, so they are edited
// in place, which costs less than a projection.

/** Takes the hidden field out of a document. */
export function conceal<T>(document: T): T {
  const field = revisionField()
  if (document && isRevision((document as Doc)[field])) delete (document as Doc)[field]
  return document
}

/** Takes the hidden field out of a pipeline's results, which can hold whole documents anywhere. */
export function concealWithin(value: unknown, field = revisionField()): void {
  if (Array.isArray(value)) {
    for (const child of value) if (typeof child === 'object') concealWithin(child, field)
  } else if (isDoc(value)) {
    for (const key in value) {
      const child = value[key]
      if (typeof child !== 'object') continue
      if (key === field && isRevision(child)) delete value[key]
      else concealWithin(child, field)
    }
  }
}

/** Stages that take the hidden field out of change events. */
export function concealingStages(): Document[] {
  const field = revisionField()
  const updated = 'updateDescription.updatedFields'
  const others = {
    $filter: {
      input: { $objectToArray: `$${updated}` },
      cond: { $ne: [{ $first: { $split: ['$$this.k', '.'] } }, field] },
    },
  }
  const described = { $mergeObjects: ['$updateDescription', { updatedFields: { $arrayToObject: others } }] }
  return [
    { $unset: [`fullDocument.${field}`, `fullDocumentBeforeChange.${field}`] },
    { $set: { updateDescription: { $cond: [`$${updated}`, described, '$updateDescription'] } } },
  ]
}
