import type { Doc, Target } from '@goosetrail/core/kit'

/** A user that the application named, as a row can hold it. A whole Mongoose document may hold a password. */
export function storableUser(target: Target, user: unknown): unknown {
  const isModelDocument = typeof Object(user).constructor?.modelName === 'string'
  return target.exactForm(isModelDocument ? (user as Doc)._id : user)
}
