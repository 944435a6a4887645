import type { Db } from 'mongodb'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { sharedState } from '../../1-values/shared-state.js'
import { isServerError } from '../server-errors.js'
import type { Store } from '../store.js'
import { topologyOf } from '../topology.js'
import { readFollowerState } from './follower-state.js'

/** How long a process may take to notice that a collection has got its first follower, and that it has lost it. */
const UNFOLLOWED_MS = 1000
const FOLLOWED_MS = 60_000
const UNAUTHORIZED = 13

interface Answer<Value> {
  readonly value: Promise<Value>
  expires: number
}

/** What the server has said of one database. */
interface Answers {
  /** The model of each followed collection. */
  models?: Answer<ReadonlyMap<string, string>>
  known?: ReadonlyMap<string, string>
  readonly images: Map<string, Answer<boolean>>
}

const byDatabase = sharedState('following', () => ({ answers: new WeakMap<Db, Answers>() }))

function answersFor(db: Db): Answers {
  const answers = byDatabase.answers.get(db) ?? { images: new Map() }
  byDatabase.answers.set(db, answers)
  return answers
}

/** Has every connection of this process ask again. A follower calls it when it has taken on a collection. */
export function noteFollowed(db: Db, models: ReadonlyMap<string, string>): void {
  byDatabase.answers = new WeakMap()
  answersFor(db).known = models
}

/** An answer that lasts as long as `lifetime` says. A failure is not kept. */
function answer<Value>(value: Promise<Value>, lifetime: (value: Value) => number): Answer<Value> {
  const kept = { value, expires: Number.POSITIVE_INFINITY }
  value.then(lifetime, () => 0).then((milliseconds) => Object.assign(kept, { expires: Date.now() + milliseconds }))
  return kept
}

async function readModels(store: Store, db: Db): Promise<ReadonlyMap<string, string>> {
  if ((await topologyOf(store.client)) !== 'replica set') return new Map()
  // A user who is granted single collections, and not the follower's, has no follower.
  const state = await readFollowerState(db).catch((error) =>
    isServerError(error) && error.code === UNAUTHORIZED ? null : Promise.reject(error),
  )
  const models = new Map(state?.collections.map(({ name, model }) => [name, model]))
  answersFor(db).known = models
  return models
}

/** Whether this process has learnt already that a follower reads the collection. It costs no round trip. */
export const isKnownFollowed = ({ database, raw }: Store): boolean =>
  Boolean(database && byDatabase.answers.get(database)?.known?.has(raw.collectionName))

/** The model under which a follower records the store's collection, whether or not one is running. */
export async function followedModelOf(store: Store, { fresh = false } = {}): Promise<string | undefined> {
  const { database } = store
  if (!database) return undefined
  const answers = answersFor(database)
  const early = isKnownFollowed(store) ? 0 : fresh ? FOLLOWED_MS : FOLLOWED_MS - UNFOLLOWED_MS
  if (!answers.models || Date.now() + early >= answers.models.expires)
    answers.models = answer(readModels(store, database), () => FOLLOWED_MS)
  return (await answers.models.value).get(store.raw.collectionName)
}

/** Whether the change stream has the documents before and after each write to a collection. */
export async function hasImages(db: Db, name: string): Promise<boolean> {
  const [found] = await db.listCollections({ name }, { nameOnly: false, readPreference: 'primary' }).toArray()
  return Boolean(found?.options?.changeStreamPreAndPostImages?.enabled)
}

function unavailable({ name }: Store, obstacle: string): GoosetrailError {
  const message = `${name} is configured with capture: 'stream', but ${obstacle}. Nothing was written.`
  return new GoosetrailError('STREAM_UNAVAILABLE', message)
}

/** Throws unless the server would keep what a follower needs to record a write. */
export async function checkStream(store: Store): Promise<void> {
  const { database, raw } = store
  if (!database) return
  if (store.setting('transactions') === 'never')
    throw unavailable(store, "also with transactions: 'never', and its deletes and its follower need them")
  const topology = await topologyOf(store.client)
  if (topology !== 'replica set')
    throw unavailable(store, `the server is ${topology}. Use a replica set, even of one node`)
  const { images } = answersFor(database)
  let known = images.get(raw.collectionName)
  if (!known || Date.now() >= known.expires) {
    known = answer(hasImages(database, raw.collectionName), (enabled) => (enabled ? FOLLOWED_MS : 0))
    images.set(raw.collectionName, known)
  }
  if (await known.value) return
  throw unavailable(store, 'its change stream images are off. Call follow(connection) of @goosetrail/follower first')
}
