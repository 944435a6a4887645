import { type AnyModel, castId } from '@goosetrail/core'
import { idForms } from '@goosetrail/core/internal'

/** The values that rows may hold for an id: also as it was given, as old rows can hold one that today's schema refuses. */
export function documentIdForms(model: AnyModel, id: unknown, path = '_id'): unknown[] {
  const forms = idForms(model.base.mongo.BSON, id)
  const cast =
    forms.length > 0 ? castId(model, Object(id).$isMongooseDocumentPrototype ? forms[0] : id, path) : undefined
  return cast === undefined ? forms : [...forms, cast]
}
