import type { AnyModel } from '@goosetrail/core'
import { castUpdateOf, schemaInternals, stampingOf, timestampsOptionOf } from '@goosetrail/core/internal'
import { type Doc, narrow, type Update, type Write } from '@goosetrail/core/kit'
import { checkCascade } from './cascade.js'
import { actionOf, optionOf } from './flag/request.js'
import { actorFor, castStamp, hidingStamps, type Stamps, showingStamps, withStamps } from './flag/stamps.js'
import { isSoftDelete } from './scope.js'
import type { Setup } from './setup.js'
import { noteUpdate } from './show-stamps.js'
import { checkRestorable } from './unique.js'

type Delete = Extract<Write, { kind: 'delete' }>
type UpdateWrite = Extract<Write, { kind: 'update' }>

/** The writes of one `bulkWrite` share their `at`, and so their deletion. */
const deletions = new WeakMap<Date, unknown>()

function deletionIdOf({ flag, target }: Setup, write: Write): unknown {
  const { ObjectId } = target.bson
  const given = optionOf(write, 'deletionId')
  if (given instanceof ObjectId) return given
  // Without the option, a model holds no id but that of a cascade.
  if (!flag.id) return undefined
  if (given !== undefined && given !== null) return castStamp(target.model, flag.id, given)
  if (!deletions.has(write.at)) deletions.set(write.at, new ObjectId())
  return deletions.get(write.at)
}

const modelFor = ({ target }: Setup, write: Write) => (write.source.model ?? target.model) as AnyModel

/** Mongoose stamps `updatedAt` in its update hooks, which neither a delete nor a restore runs. */
function stamped(setup: Setup, write: Write, update: Update, stamps: Stamps): Update {
  const model = modelFor(setup, write)
  const query = write.source.query as object | undefined
  const option = query ? timestampsOptionOf(query) : optionOf(write, 'timestamps')
  const { updatedAt, now = () => model.base.now() } = stampingOf(schemaInternals(model.schema))
  if (updatedAt && option !== false && Object(option).updatedAt !== false)
    stamps[updatedAt] = castStamp(model, updatedAt, now())
  const whole = withStamps(update, stamps)
  if (query && write.source.document) noteUpdate(query, whole, stamps)
  return whole
}

function updateOfHooks({ target }: Setup, write: Write): Update {
  const update = write.source.query && castUpdateOf(write.source.query)
  return update ? (target.exactForm(update) as Update) : {}
}

/** Options that a delete ignores and an update would obey. */
function asUpdateOptions({ options, method }: Delete): Doc {
  if (!(options.upsert || options.returnDocument || options.sort)) return options
  const { upsert, returnDocument, sort, ...rest } = options
  return method === 'findOneAndDelete' && sort ? { ...rest, sort } : rest
}

function asUpdate(setup: Setup, write: Delete): Write {
  const { flag, idField } = setup
  const model = modelFor(setup, write)
  const by =
    flag.by && (castStamp(model, flag.by, optionOf(write, 'deletedBy')) ?? actorFor(flag, model, write.context))
  const stamps = hidingStamps(flag, { at: write.at, by })
  if (idField) stamps[idField] = deletionIdOf(setup, write)
  return {
    ...write,
    kind: 'update',
    intent: flag.names.intents.hide,
    filter: write.options.trail?.unscoped ? narrow(write.filter, flag.live) : write.filter,
    update: stamped(setup, write, updateOfHooks(setup, write), stamps),
    options: asUpdateOptions(write),
  }
}

async function asRestore(setup: Setup, write: UpdateWrite): Promise<Write> {
  const { flag, idField } = setup
  if (write.many) await checkRestorable(setup, write.filter, write.options)
  const stamps = { ...showingStamps(flag), ...(idField && { [idField]: undefined }) }
  return { ...write, intent: flag.names.intents.show, update: stamped(setup, write, write.update, stamps) }
}

/** Turns a delete into an update of the flag, and completes a restore. */
export function rewrite(setup: Setup, write: Write): Write | Promise<Write> | undefined {
  if (isSoftDelete(write)) {
    const checking = setup.cascade.length > 0 ? checkCascade(setup.target.model) : undefined
    return checking ? checking.then(() => asUpdate(setup, write)) : asUpdate(setup, write)
  }
  return write.kind === 'update' && actionOf(setup.flag, write) === 'show' ? asRestore(setup, write) : undefined
}
