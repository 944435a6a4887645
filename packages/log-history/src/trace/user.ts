import { idForms } from '@goosetrail/core/internal'
import { type Doc, isDoc, type Target } from '@goosetrail/core/kit'
import { isAbsent } from '../changes/field-changes.js'
import { getValueByPath, setByPath } from '../values/by-path.js'
import { jsonForm } from '../values/text.js'

/** A user as a row holds it: the `userPaths`, else the id alone, as the whole object may hold a password. */
export function userOf(user: unknown, userPaths: readonly string[] = []): unknown {
  if (typeof user !== 'object' || user === null || '_bsontype' in user) return jsonForm(user ?? undefined)
  const idPath = isAbsent(getValueByPath(user, '_id')) ? 'id' : '_id'
  const picked: Doc = {}
  for (const path of userPaths.length > 0 ? userPaths : [idPath]) {
    const value = jsonForm(getValueByPath(user, path))
    if (value !== undefined) setByPath(picked, path, value)
  }
  return picked
}

/** The values that an actor may be stored as, for `$in`. */
export function userForms({ bson }: Target, actor: unknown, userPaths: readonly string[] | undefined): unknown[] {
  if (actor === null) return [null, {}]
  const forms = idForms(bson, actor).map(jsonForm)
  if (forms.length === 0) return []
  const picked = userOf(actor, userPaths)
  // A user is stored as an id or as an object with one, by the way it was named.
  const ids = isDoc(actor) ? [actor._id ?? actor.id].flatMap((id) => idForms(bson, id).map(jsonForm)) : forms
  const whole = isDoc(picked) && Object.keys(picked).length > 0 ? [picked] : []
  return [...whole, ...forms, ...ids.flatMap((id) => [id, { _id: id }, { id }])]
}
