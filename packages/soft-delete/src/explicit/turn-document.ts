import { accessorsOf, currentContext, type ModelTarget, sessionOf } from '@goosetrail/core'
import {
  callDocumentMethod as call,
  inCallersTransaction,
  isUnsaved,
  latestRead,
  modelOf,
  plainReply,
  whereOf,
} from '@goosetrail/core/internal'
import { type Doc, valueAt } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { Flag, Turn } from '../flag/flag.js'
import { turning } from '../flag/request.js'
import { actorFor, hidingStamps, showingStamps } from '../flag/stamps.js'

export interface DocumentTurn {
  readonly plugin: string
  readonly flag: Flag
  readonly turn: Turn
  readonly by: unknown
  readonly saveOptions: Doc
}

const MISSES = ['DocumentNotFoundError', 'VersionError']

/** If the stored flag already stands as wanted, puts it and its stamps on the document in place of new ones. */
async function adoptsStored(document: Document, { plugin, flag, turn }: DocumentTurn): Promise<boolean> {
  const model = modelOf(document)
  const [{ target }] = accessorsOf<{ target: ModelTarget }>(model, plugin)
  const paths = Object.keys(showingStamps(flag))
  const session = document.$session() ?? sessionOf(model)
  const stored = await target.collection.findOne(
    { _id: { $eq: target.exactForm(whereOf(document)._id) }, ...(turn === 'hide' ? flag.raised : flag.live) },
    {
      projection: Object.fromEntries(paths.map((path) => [path, 1])),
      ...plainReply,
      ...latestRead(session),
      session,
      trail: { unscoped: true },
    },
  )
  if (!stored) return false
  const stamps = Object.fromEntries(paths.map((path) => [path, valueAt(stored, [path])]))
  target.load(document, { ...stamps, [flag.field]: turn === 'hide' })
  for (const path of paths) call(document, 'unmarkModified', path)
  return true
}

async function saveTurned(document: Document, request: DocumentTurn): Promise<unknown> {
  const { flag, turn, saveOptions } = request
  const isStored = !isUnsaved(document) && Boolean(modelOf(document).modelName)
  const seemsDone =
    isStored && call(document, 'get', flag.field) === (turn === 'hide') && !call(document, 'isModified', flag.field)
  if (seemsDone && (await adoptsStored(document, request))) return call(document, 'save', saveOptions)

  const by = request.by ?? actorFor(flag, modelOf(document), currentContext())
  const stamps = turn === 'hide' ? hidingStamps(flag, { at: new Date(), by }) : showingStamps(flag)
  for (const [path, value] of Object.entries(stamps)) call(document, 'set', path, value)
  call(document, 'markModified', flag.field)
  try {
    return await call(document, 'save', { ...saveOptions, ...turning(flag, turn) })
  } catch (error) {
    // The save only matches while the flag stands the other way. Someone else may have been first.
    if (!MISSES.includes((error as Error).name) || !(await adoptsStored(document, request))) throw error
    return call(document, 'save', saveOptions)
  }
}

/** Raises or lowers a document's flag through `save`, and never overwrites the stamps of an earlier delete. */
export async function turnDocument(document: Document, request: DocumentTurn): Promise<unknown> {
  const model = modelOf(document)
  const session = model.modelName ? (document.$session() ?? sessionOf(model)) : undefined
  return inCallersTransaction(session, () => saveTurned(document, request))
}
