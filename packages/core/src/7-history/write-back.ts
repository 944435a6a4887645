import type { ClientSession } from 'mongodb'
import { childOf, type Doc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { Image } from '../2-contract/image.js'
import type { OperationOptions, Trail } from '../2-contract/operation.js'
import type { Target } from '../2-contract/target.js'
import { backOff } from '../3-server/back-off.js'
import { DUPLICATE_KEY } from '../3-server/server-errors.js'

export interface WriteBack {
  readonly id: unknown
  /** The whole plain document that is wanted, given the stored one or none. It is asked again if that changes. */
  documentFor(current: Image | null): Doc | Promise<Doc>
  /** Who writes, and with which `intent`. */
  readonly trail: Trail
  readonly session?: ClientSession | null | undefined
  /** The stored document, if the caller has just read it. */
  readonly current?: Image | null
  /** Names what is being restored, in errors. Default: the document. */
  readonly subject?: string
  /** Replaces the document, which also restores the order of its fields. Default: sets the fields that differ. */
  readonly replaces?: boolean
}

const RETRY_FOR_MS = 30_000

/** The write that turns one whole document into another, by its top-level fields. Undefined if they are the same. */
export function statementTo(current: Doc, wanted: Doc): { update: Doc } | { replacement: Doc } | undefined {
  const keys = [...new Set([...Object.keys(wanted), ...Object.keys(current)])]
  const changed = keys.filter((key) => !equal(childOf(wanted, key), childOf(current, key)))
  if (changed.length === 0) return undefined
  // An update cannot name a key that has a dot or starts with `$`.
  if (changed.some((key) => !/^[^$.][^.]*$/.test(key))) return { replacement: wanted }
  const isKept = (key: string) => childOf(wanted, key) !== undefined
  const $set = Object.fromEntries(changed.filter(isKept).map((key) => [key, wanted[key]]))
  const $unset = Object.fromEntries(changed.filter((key) => !isKept(key)).map((key) => [key, 1]))
  return { update: { $set, $unset } }
}

/** False if the document is no longer as in the image. */
async function overwrite(
  { collection }: Target,
  current: Image,
  wanted: Doc,
  options: OperationOptions,
  replaces = false,
): Promise<boolean> {
  const statement = statementTo(current.exact, wanted)
  if (!statement) return true
  const filter = { _id: { $eq: current.id } }
  const guarded = { ...options, trail: { ...options.trail, expect: current } }
  const { matchedCount } = await ('update' in statement && !replaces
    ? collection.updateOne(filter, statement.update, guarded)
    : collection.replaceOne(filter, wanted, guarded))
  return matchedCount > 0
}

function conflict(subject: string, cause: unknown): GoosetrailError {
  const paths = Object.keys(Object(cause).keyPattern ?? {}).join(', ') || 'a unique index'
  const problem = `${subject} cannot be restored, as another document has its value for ${paths}.`
  return new GoosetrailError(
    'RESTORE_CONFLICT',
    `${problem} Nothing was changed. Change or remove that document first.`,
    { cause },
  )
}

/**
 * Writes a state back as an ordinary write through every plugin, also to a document that is hidden or gone.
 * It only applies while the document is as `documentFor` saw it. Returns the document that it wrote.
 */
export async function writeBack(target: Target, request: WriteBack): Promise<Doc> {
  const { id, session, subject = `A document of ${target.name}` } = request
  const options = { session, trail: { ...request.trail, unscoped: true } }
  const deadline = Date.now() + RETRY_FOR_MS
  let current = request.current === undefined ? await target.image(id, { session }) : request.current
  for (let tries = 0; Date.now() < deadline; tries++) {
    const wanted = await request.documentFor(current)
    try {
      if (!current) await target.collection.insertOne(wanted, options)
      if (!current || (await overwrite(target, current, wanted, options, request.replaces))) return wanted
    } catch (error) {
      if (Object(error).code !== DUPLICATE_KEY) throw error
      const wasRecreated = !current && !session?.inTransaction() && (await target.image(id, { session }))
      if (!wasRecreated) throw conflict(subject, error)
    }
    await backOff(tries)
    current = await target.image(id, { session })
  }
  throw new GoosetrailError('CONTENTION', `${subject} kept changing, so it was not restored. Try again.`)
}
