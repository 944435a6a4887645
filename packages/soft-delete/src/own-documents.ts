import type { AnyModel } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'

/** The filter for a model's documents: all of its collection, unless it is a discriminator. */
export const ownDocuments = (model: AnyModel): Doc => (model.baseModelName ? model.find({}).getFilter() : {})
