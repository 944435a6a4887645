import { type Context, type ContextInput, matchPaths, refuseInTransaction, withContext } from '@goosetrail/core'
import { checkOptions, currentScope, is, type JobOptions, jobRules } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { checkField } from '../check-field.js'
import { bsonOf } from '../feed/find.js'
import { actorForms } from '../feed/query.js'
import { recordedCollections } from '../recorded-collections.js'
import { type Identified, identify, knownStates, noteUnknownSides } from './document-rows.js'
import { eraseDocuments } from './erase-documents.js'
import { Erasure, type ForgetProgress, type Uncleaned } from './erasure.js'
import { findDocuments } from './find-documents.js'
import { contextsOf, forgetActor } from './forget-actor.js'
import { Journal, ownCollection, RECEIPTS } from './journal.js'
import { awaitDeletes, followerNotice } from './late-rows.js'
import { Pseudonym } from './pseudonymize.js'
import { replaceValues } from './replace-values.js'
import { checkedRequest, type ForgetRequest, type Selection } from './request.js'
import { removeStrayChunks } from './stray-chunks.js'

export interface ForgetOptions extends JobOptions<ForgetProgress> {
  /** Counts, and erases nothing. */
  readonly dryRun?: boolean | undefined
  /** Who erases, and why. The receipt keeps it. */
  readonly trail?: ContextInput | undefined
}

/** Proof of an erasure. It holds no erased value, and does not say whose data it was. */
export interface ForgetReceipt extends ForgetProgress {
  /** Its `_id` in the collection `goosetrail_erasures`. Undefined in a dry run, which stores none. */
  readonly id: unknown
  readonly at: Date
  /** Who asked for it. Null if nobody was named. */
  readonly actor: unknown
  readonly reason: string | undefined
  readonly contextId: string
  /** The collections that may still hold some of the data, each with the reason. */
  readonly uncleaned: readonly Uncleaned[]
}

const RECEIPT_FORMAT = 1

const rules = { ...jobRules, dryRun: is.boolean, trail: is.object }

/** A field that the schema has lost can still be erased, provided that some state of these documents has it. */
async function checkFields({ collection, fields = [] }: Selection, ids: readonly unknown[]): Promise<void> {
  for (const field of fields) {
    try {
      checkField([collection], field)
    } catch (error) {
      const paths = matchPaths([field])
      const states = await knownStates(collection, ids)
      if (states.every((state) => paths.map(state, () => undefined) === state)) throw error
    }
  }
}

/** The documents of each selection, in batches. All is checked before the first thing is written. */
async function resolve(erasure: Erasure, selections: readonly Selection[]): Promise<Identified[][]> {
  const resolved: Identified[][] = []
  for (const selection of selections) {
    const { collection, filter, fields } = selection
    await collection.target.ready()
    if (filter) await awaitDeletes(collection)
    const ids = filter ? await findDocuments(erasure, collection, filter) : selection.ids
    await checkFields(selection, ids)
    noteUnknownSides(erasure, collection, fields !== undefined)
    for (const { reader, side } of collection.sources) {
      const isKey = fields && reader.keyPath && matchPaths(fields).touches(reader.keyPath)
      if (isKey)
        erasure.cannotClean(side.name, `Its rows know documents by \`${reader.keyPath}\`, and keep that value.`)
    }
    const batches: Identified[] = []
    await erasure.inBatches(ids, async (batch) => batches.push(await identify(erasure, collection, batch)))
    resolved.push(batches)
  }
  return resolved
}

async function storeReceipt(
  connection: Connection,
  erasure: Erasure,
  context: Context,
  person: Pseudonym | undefined,
): Promise<ForgetReceipt> {
  // People can ask for their own erasure, and may have asked for others'.
  const isTheirs = person?.names(context.actor)
  const actor = (isTheirs ? person?.for(context.actor) : context.actor) ?? null
  const { counts, uncleaned } = erasure
  const receipt = {
    at: new Date(),
    actor,
    reason: isTheirs ? undefined : context.reason,
    contextId: context.id,
    counts,
    uncleaned,
  }
  if (erasure.dryRun) return { id: undefined, ...receipt }

  const receipts = ownCollection(connection, RECEIPTS)
  if (person?.forms.length)
    await receipts.updateMany(person.filterAt(['actor']), { $set: { actor: person.for(null) }, $unset: { reason: 1 } })
  const _id = new (bsonOf(connection).ObjectId)()
  // A collection's name can have dots, which a field's should not.
  const listed = Object.entries(counts).map(([collection, count]) => ({ collection, count }))
  await receipts.insertOne({ _id, v: RECEIPT_FORMAT, ...receipt, counts: listed }, { ignoreUndefined: true })
  return { id: _id, ...receipt }
}

export async function forget(
  connection: Connection,
  request: ForgetRequest,
  options?: ForgetOptions,
): Promise<ForgetReceipt> {
  checkOptions('activity.forget', options, rules)
  const { selections, actor } = checkedRequest(connection, request)
  const all = recordedCollections(connection)
  if (all[0]) refuseInTransaction(all[0].model, 'forget')
  const bson = bsonOf(connection)
  const { context } = withContext(options?.trail ?? {}, currentScope)
  const erasure = new Erasure(options ?? {})
  const started = new Date()
  const resolved = await resolve(erasure, selections)

  const asked = selections.map(({ collection, ...rest }) => [collection.target.raw.collectionName, rest])
  const journal = new Journal(connection, [asked, actorForms(bson, actor)], erasure.dryRun)
  const work: Identified[][] = []
  for (const [index, batches] of resolved.entries()) work.push(await journal.keep(`documents ${index}`, batches))
  const person = actor === undefined ? undefined : new Pseudonym(bson, actor, await journal.pseudonym(bson))
  await Promise.all(person ? all.map(({ target }) => target.ready()) : [])
  const contexts = new Set(person?.forms.length ? await journal.keep('contexts', await contextsOf(all, person)) : [])

  for (const [index, { collection, fields }] of selections.entries()) {
    for (const documents of work[index] ?? []) {
      await erasure.inBatches([documents], () =>
        fields
          ? replaceValues(erasure, collection, documents, {
              paths: fields,
              replace: () => undefined,
              tellFollower: followerNotice(collection, documents.ids, fields),
            })
          : eraseDocuments(erasure, collection, documents),
      )
    }
  }
  for (const collection of person?.forms.length ? all : []) {
    noteUnknownSides(erasure, collection, false)
    await forgetActor(erasure, collection, person as Pseudonym, contexts)
  }
  for (const collection of person ? all : selections.map((each) => each.collection))
    await removeStrayChunks(erasure, collection, started)

  const receipt = await storeReceipt(connection, erasure, context, person)
  await journal.close()
  return receipt
}
