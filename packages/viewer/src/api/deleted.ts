import { types } from 'node:util'
import {
  cursorAt,
  type FeedItem,
  feedOfDocument,
  memberFor,
  type RecordedCollection,
} from '@goosetrail/activity/internal'
import { discriminatorFilter, GoosetrailError } from '@goosetrail/core'
import { HIDING_INTENTS, idKey } from '@goosetrail/core/internal'
import { type Doc, type Image, isDoc, narrow, valueAt } from '@goosetrail/core/kit'
import { type Access, subjectOf } from '../access/access.js'
import { collectionNamed } from '../access/choose-model.js'
import { keyOf } from '../access/id-text.js'
import { pageOf, timeLimit } from '../access/search.js'
import { searchOf, visibleFeed } from '../access/visible-feed.js'
import { pageSize, parametersOf, required } from '../http/input.js'
import { LIMITS } from '../limits.js'
import { budgetOf, jsonOf, optionalJson } from '../present/json-of.js'
import { Presenter } from '../present/presenter.js'
import type { Deleted, DeletedDocument } from '../shapes.js'

async function open(access: Access) {
  const input = parametersOf(access.url, ['model', 'collection', 'limit', 'cursor'])
  const model = required(input, 'model')
  const collection = await collectionNamed(access, model, input.collection)
  await collection.target.ready()
  return { model, collection, cursor: input.cursor, limit: pageSize(input.limit), presenter: new Presenter(access) }
}

/** A deleted document by its first few plain fields, by which someone may know it. */
function describe(presenter: Presenter, collection: RecordedCollection, id: unknown, document: Doc) {
  const { model, trash, target } = memberFor(collection, document)
  const label = presenter.label(collection, document)
  const shown = presenter.mask(collection).value(trash?.isHidden(document) ? trash.shown(document) : document) as Doc
  const isTelling = ([key, value]: [string, unknown]) =>
    key !== '_id' && !target.untracked([key]) && value && value !== label && !isDoc(value) && !Array.isArray(value)
  const fields = Object.entries(shown).filter(isTelling).slice(0, 4)
  return {
    model: model.modelName,
    collection: target.raw.collectionName,
    key: keyOf(collection, id),
    label,
    summary: Object.fromEntries(fields.map(([key, value]) => [key, jsonOf(value, budgetOf(0))])),
  }
}

/** The entry that put a document in the trash, if nothing has been written to it since. */
async function deletionOf(collection: RecordedCollection, live: Image): Promise<FeedItem['entry'] | undefined> {
  for await (const { entry } of feedOfDocument({ collection, id: live.id, live, behind: undefined }, {}, 1))
    return entry.kind === 'delete' && entry.revision === live.revision ? entry : undefined
  return undefined
}

function placeIn({ target }: RecordedCollection, cursor: string): unknown[] {
  try {
    const { place } = target.bson.deserialize(Buffer.from(cursor, 'base64url'), { promoteLongs: false })
    if (Array.isArray(place)) return place
  } catch {
    // Refused below.
  }
  throw new GoosetrailError('INVALID_CURSOR', 'The cursor names no place in the trash.')
}

/** The soft-deleted documents of a model, the latest first where deletes are dated. */
export async function getTrash(access: Access): Promise<Deleted> {
  const { model, collection, cursor, limit, presenter } = await open(access)
  const { target, members } = collection
  const member = members.find((each) => each.model.modelName === model)
  if (!member?.trash) return { documents: [], next: null }
  const unlessMasked = (path?: string) =>
    path && !presenter.mask(collection).rootOf(path.split('.')) ? path : undefined
  const [timePath, actorPath] = [member.trash.timePath, member.trash.actorPath].map(unlessMasked)
  const order = timePath ? [timePath, '_id'] : ['_id']
  let filter = narrow(member.trash.filter, discriminatorFilter(member.model) ?? {})
  if (cursor !== undefined) {
    const place = order.map((path) => ({ $ifNull: [`$${path}`, null] }))
    filter = narrow(filter, { $expr: { $lt: [place, { $literal: placeIn(collection, cursor) }] } })
  }
  async function* allowed(): AsyncGenerator<Image> {
    const check = timeLimit(access)
    const sort = Object.fromEntries(order.map((path) => [path, -1 as const]))
    for await (const image of target.images(filter, { sort, batchSize: limit + 1 })) {
      check()
      if (await access.may('read', subjectOf(collection, image.id, image.stored))) yield image
    }
  }
  const { page, last } = await pageOf(allowed(), limit)
  const read = ({ exact }: Image, path?: string) => path && valueAt(exact, path.split('.'))
  const documents = page.map(async (image): Promise<DeletedDocument> => {
    const entry = await deletionOf(collection, image)
    const at = read(image, timePath) ?? entry?.at
    return {
      ...describe(presenter, collection, image.id, image.exact),
      at: types.isDate(at) ? at.toISOString() : undefined,
      reason: optionalJson(entry?.reason, budgetOf(LIMITS.reasonLength)),
      ...(await presenter.author(entry?.actor ?? read(image, actorPath))),
    }
  })
  const next = last && target.bson.serialize({ place: order.map((path) => read(last, path) ?? null) })
  return { documents: await Promise.all(documents), next: next ? Buffer.from(next).toString('base64url') : null }
}

/** The documents that have left a model's collection and live on in its history, the latest first. */
export async function getArchive(access: Access): Promise<Deleted> {
  const { model, collection, cursor, limit, presenter } = await open(access)
  const { target } = collection
  const search = await searchOf(access, { model, kind: 'delete', cursor })
  const collections = search.collections.filter((each) => each.target === target)
  async function* gone(): AsyncGenerator<FeedItem> {
    const seen = new Set<string>()
    for await (const item of visibleFeed({ ...search, collections }, limit + 1)) {
      const { id, intent = '' } = item.entry
      if (HIDING_INTENTS.includes(intent) || seen.has(idKey(id))) continue
      seen.add(idKey(id))
      if (!(await target.image(id))) yield item
    }
  }
  const { page, last } = await pageOf(gone(), limit)
  const documents = page.map(
    async ({ entry, states }): Promise<DeletedDocument> => ({
      ...describe(presenter, collection, entry.id, states?.before ?? {}),
      model: entry.model,
      at: entry.at.toISOString(),
      reason: optionalJson(entry.reason, budgetOf(LIMITS.reasonLength)),
      ...(await presenter.author(entry.actor)),
    }),
  )
  return { documents: await Promise.all(documents), next: last ? cursorAt(target.bson, last.position) : null }
}
