import type { Change, Context, ModelTarget } from '@goosetrail/core'
import { asObjectId } from '@goosetrail/core/internal'
import { type Doc, equal, isDoc, valueAt, type Write } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import type { Store } from './store.js'

// Only the id of a user object is kept, as the rest may hold a password.
function idOf(user: unknown): unknown {
  const whole = typeof user === 'object' && user !== null && !('_bsontype' in user)
  return whole ? ((user as Doc)._id ?? (user as Doc).id) : user
}

/** A user as `by` stores it, which only holds ObjectIds. */
export const byOf = ({ bson }: ModelTarget, user: unknown): Types.ObjectId | undefined => asObjectId(bson, idOf(user))

/** The change's context, with the call's `user` option as its actor. */
export function contextOf({ target }: Store, { context, source }: Change): Context {
  const actor = source.options.user ? idOf(source.options.user) : undefined
  return actor === undefined ? context : { ...context, actor: target.exactForm(actor) }
}

/** Whether the write itself gave the field its value, so that it names this write's author and not an earlier one's. */
function sets({ write, before, after }: Change, field: string): boolean {
  if (!equal(before?.[field], after?.[field])) return true
  const set = write.kind === 'update' && isDoc(write.update) ? write.update.$set : undefined
  return write.kind === 'replace' || (isDoc(set) && Object.hasOwn(set, field))
}

const AUTHOR_FIELDS = ['updatedBy', 'createdBy']

/** Whether it takes the call itself to know who makes a write. */
export function namesAuthor(write: Write): boolean {
  const set = write.kind === 'update' && isDoc(write.update) ? write.update.$set : undefined
  const setsAuthor = isDoc(set) && AUTHOR_FIELDS.some((field) => Object.hasOwn(set, field))
  return Boolean(write.source.options.user) || (setsAuthor && (write.context.actor ?? null) === null)
}

/** Whom the document names as the author of a change. */
export function namedAuthor({ target, excluded, options: { userField } }: Store, change: Change): unknown {
  // These put back an earlier state, whose fields name that state's author.
  // Another program's write leaves in place whoever wrote last.
  if (['restore', 'rollback', 'undo', 'external'].includes(change.intent ?? '')) return undefined
  const { before, after } = change
  const read = (document: Doc | null, field: string | undefined) => {
    if (!field || !document) return undefined
    const path = field.split('.')
    const value = valueAt(document, path)
    return value && !target.isSecret(path) && !excluded.excludes(path) ? value : undefined
  }
  const own = read(after, userField) ?? read(before, userField)
  if (own) return own
  for (const field of AUTHOR_FIELDS) {
    const value = read(after ?? before, field)
    if (value && (!after || sets(change, field))) return value
  }
  return undefined
}
