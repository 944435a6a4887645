import { accessorsOf, currentContext, type ModelTarget, sessionOf } from '@goosetrail/core'
import {
  callMethod as call,
  inCallersTransaction,
  isUnsaved,
  latestRead,
  modelOf,
  plainReply,
  whereOf,
} from '@goosetrail/core/internal'
import { type Doc, valueAt } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import type { Flag, FlagAction } from '../flag/flag.js'
import { actionOption } from '../flag/request.js'
import { actorFor, hidingStamps, showingStamps } from '../flag/stamps.js'

export interface FlagRequest {
  readonly plugin: string
  readonly flag: Flag
  readonly action: FlagAction
  readonly by: unknown
  readonly saveOptions: Doc
}

const MISSES = ['DocumentNotFoundError', 'VersionError']

/** If the stored flag already has the wanted value, copies it and its stamps to the document, and returns true. */
async function adoptsStored(document: Document, { plugin, flag, action }: FlagRequest): Promise<boolean> {
  const model = modelOf(document)
  const [{ target }] = accessorsOf<{ target: ModelTarget }>(model, plugin)
  const paths = Object.keys(showingStamps(flag))
  const session = document.$session() ?? sessionOf(model)
  const stored = await target.collection.findOne(
    { _id: { $eq: target.exactForm(whereOf(document)._id) }, ...(action === 'hide' ? flag.flagged : flag.live) },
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
  target.load(document, { ...stamps, [flag.field]: action === 'hide' })
  for (const path of paths) call(document, 'unmarkModified', path)
  return true
}

async function saveOrAdopt(document: Document, request: FlagRequest): Promise<unknown> {
  const { flag, action, saveOptions } = request
  const isStored = !isUnsaved(document) && Boolean(modelOf(document).modelName)
  const seemsDone =
    isStored && call(document, 'get', flag.field) === (action === 'hide') && !call(document, 'isModified', flag.field)
  if (seemsDone && (await adoptsStored(document, request))) return call(document, 'save', saveOptions)

  const by = request.by ?? actorFor(flag, modelOf(document), currentContext())
  const stamps = action === 'hide' ? hidingStamps(flag, { at: new Date(), by }) : showingStamps(flag)
  for (const [path, value] of Object.entries(stamps)) call(document, 'set', path, value)
  call(document, 'markModified', flag.field)
  try {
    return await call(document, 'save', { ...saveOptions, ...actionOption(flag, action) })
  } catch (error) {
    // The save only matches while the stored flag has the opposite value, so another writer may have been first.
    if (!MISSES.includes((error as Error).name) || !(await adoptsStored(document, request))) throw error
    return call(document, 'save', saveOptions)
  }
}

/** Sets or clears a document's flag through `save`, and never overwrites the stamps of an earlier delete. */
export async function saveFlag(document: Document, request: FlagRequest): Promise<unknown> {
  const model = modelOf(document)
  const session = model.modelName ? (document.$session() ?? sessionOf(model)) : undefined
  return inCallersTransaction(session, () => saveOrAdopt(document, request))
}
