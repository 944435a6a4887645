import { GoosetrailError } from '@goosetrail/core'
import { hasImages } from '@goosetrail/core/internal'
import type { Db } from 'mongodb'
import { cannotFollow, type Subject } from './subjects.js'

const UNAUTHORIZED = 13
const NAMESPACE_EXISTS = 48

/** For `catch`: turns the server's refusal into an error that names the privilege. */
export function lacking(action: string, resource: string, advice = 'Grant it.'): (cause: unknown) => never {
  return (cause) => {
    if (Number(Object(cause).code) !== UNAUTHORIZED) throw cause
    const message = `The follower's user lacks the privilege \`${action}\` on ${resource}. ${advice}`
    throw new GoosetrailError('MISSING_PRIVILEGE', message, { cause })
  }
}

export async function ensureCollection(db: Db, name: string): Promise<void> {
  await db
    .createCollection(name)
    .catch((error) => (Number(error.code) === NAMESPACE_EXISTS ? undefined : Promise.reject(error)))
    .catch(lacking('createCollection', `${db.databaseName}.${name}`))
}

/** Has the server keep the documents before and after each write to a collection. */
export async function enableImages(db: Db, { name, engine, models }: Subject): Promise<void> {
  if (await hasImages(db, name).catch(lacking('listCollections', db.databaseName))) return
  // The model may be about to create its collection, with options of its own. A failed index is its own concern.
  await models[0].model.init().catch(() => {})
  const [found] = await db.listCollections({ name }, { nameOnly: false, readPreference: 'primary' }).toArray()
  if (found && (found.type !== 'collection' || found.options?.capped))
    throw cannotFollow(engine.name, 'a view, a capped or a time-series collection takes no transactions')
  if (!found) await ensureCollection(db, name)
  const advice =
    'Grant it, as the role dbAdmin does, or have an administrator turn on changeStreamPreAndPostImages there.'
  await db
    .command({ collMod: name, changeStreamPreAndPostImages: { enabled: true } })
    .catch(lacking('collMod', `${db.databaseName}.${name}`, advice))
}
