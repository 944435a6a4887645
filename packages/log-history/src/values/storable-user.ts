import type { Doc, Target } from '@goosetrail/core/kit'

/** A user that the application named, as a row can hold it. A whole Mongoose document may hold a password. */
export function storableUser(target: Target, user: unknown): unknown {
  const document = Object(user) as Doc
  if (!document.$isMongooseDocumentPrototype) return target.exactForm(user)
  const isModelDocument = !document.$isSubdocument && !document.$__isNested
  return target.exactForm(isModelDocument ? document._id : user)
}
