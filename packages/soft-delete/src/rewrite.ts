import type { AnyModel } from '@goosetrail/core'
import { updatedAtOf } from '@goosetrail/core/internal'
import { type Doc, narrow, type Update, type Write } from '@goosetrail/core/kit'
import type { Bin } from './bin.js'
import { checkCascade } from './cascade.js'
import { optionOf, turnOf } from './flag/request.js'
import { actorFor, castFor, hidingStamps, type Stamps, showingStamps, withStamps } from './flag/stamps.js'
import type { QueryInternals } from './internals.js'
import { isSoftDelete } from './scope.js'
import { noteUpdate } from './show-stamps.js'
import { checkRestorable } from './unique.js'

type Delete = Extract<Write, { kind: 'delete' }>
type UpdateWrite = Extract<Write, { kind: 'update' }>

/** The writes of one `bulkWrite` share their `at`, and so their deletion. */
const deletions = new WeakMap<Date, unknown>()

function deletionIdOf({ flag, target }: Bin, write: Write): unknown {
  const { ObjectId } = target.bson
  const given = optionOf(write, 'deletionId')
  if (given instanceof ObjectId) return given
  // Without the option, a model holds no id but that of a cascade.
  if (!flag.id) return undefined
  if (given !== undefined && given !== null) return castFor(target.model, flag.id, given)
  if (!deletions.has(write.at)) deletions.set(write.at, new ObjectId())
  return deletions.get(write.at)
}

const modelFor = ({ target }: Bin, write: Write) => (write.source.model ?? target.model) as AnyModel

/** Mongoose stamps `updatedAt` in its update hooks, which neither a delete nor a restore runs. */
function stamped(bin: Bin, write: Write, update: Update, stamps: Stamps): Update {
  const model = modelFor(bin, write)
  const query = write.source.query as QueryInternals | undefined
  const timestamp = updatedAtOf(model, query ? query._mongooseOptions.timestamps : optionOf(write, 'timestamps'))
  if (timestamp) stamps[timestamp.path] = castFor(model, timestamp.path, timestamp.value)
  const whole = withStamps(update, stamps)
  if (query && write.source.document) noteUpdate(query, whole, stamps)
  return whole
}

function updateOfHooks({ target }: Bin, write: Write): Update {
  const query = write.source.query as QueryInternals | undefined
  return query?._update ? (target.exactForm(query._castUpdate(query._update) || {}) as Update) : {}
}

/** Options that a delete ignores and an update would obey. */
function asUpdateOptions({ options, method }: Delete): Doc {
  if (!(options.upsert || options.returnDocument || options.sort)) return options
  const { upsert, returnDocument, sort, ...rest } = options
  return method === 'findOneAndDelete' && sort ? { ...rest, sort } : rest
}

function asUpdate(bin: Bin, write: Delete): Write {
  const { flag, idField } = bin
  const model = modelFor(bin, write)
  const by = flag.by && (castFor(model, flag.by, optionOf(write, 'deletedBy')) ?? actorFor(flag, model, write.context))
  const stamps = hidingStamps(flag, { at: write.at, by })
  if (idField) stamps[idField] = deletionIdOf(bin, write)
  return {
    ...write,
    kind: 'update',
    intent: flag.words.intents.hide,
    filter: write.options.trail?.unscoped ? narrow(write.filter, flag.live) : write.filter,
    update: stamped(bin, write, updateOfHooks(bin, write), stamps),
    options: asUpdateOptions(write),
  }
}

async function asRestore(bin: Bin, write: UpdateWrite): Promise<Write> {
  const { flag, idField } = bin
  if (write.many) await checkRestorable(bin, write.filter, write.options)
  const stamps = { ...showingStamps(flag), ...(idField && { [idField]: undefined }) }
  return { ...write, intent: flag.words.intents.show, update: stamped(bin, write, write.update, stamps) }
}

/** Turns a delete into an update of the flag, and completes a restore. */
export function rewrite(bin: Bin, write: Write): Write | Promise<Write> | undefined {
  if (isSoftDelete(write)) {
    const checking = bin.cascade.length > 0 ? checkCascade(bin.target.model) : undefined
    return checking ? checking.then(() => asUpdate(bin, write)) : asUpdate(bin, write)
  }
  return write.kind === 'update' && turnOf(bin.flag, write) === 'show' ? asRestore(bin, write) : undefined
}
