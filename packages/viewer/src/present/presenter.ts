import {
  actorIdOf,
  type FeedItem,
  type Mask,
  maskOf,
  NO_MASK,
  pointOf,
  type RecordedCollection,
} from '@goosetrail/activity/internal'
import { idKey } from '@goosetrail/core/internal'
import { childOf } from '@goosetrail/core/kit'
import { type Access, type Subject, subjectOfItem } from '../access/access.js'
import { keyOf } from '../access/id-text.js'
import { LIMITS } from '../limits.js'
import type { Author, Entry, LinkedEntry } from '../shapes.js'
import { changesOf, type Extent, FOR_LIST } from './changes-of.js'
import { budgetOf, jsonOf, optionalJson, wholeJson } from './json-of.js'

const MASKED = Object.freeze({ $masked: true })

const LABELS = ['name', 'title', 'label', 'subject', 'number', 'code', 'sku', 'slug', 'username', 'email']

/** Turns what one request may see into JSON. Every stored value passes through one of its masks. */
export class Presenter {
  readonly #access: Access
  readonly #reveal: boolean
  readonly #masks = new Map<RecordedCollection['target'], Mask>()
  readonly #names = new Map<string, Promise<string | undefined>>()

  constructor(access: Access, reveal = false) {
    this.#access = access
    this.#reveal = reveal
  }

  /** The mask that hides all secrets of a collection. */
  mask(collection: RecordedCollection): Mask {
    if (!this.#masks.has(collection.target)) this.#masks.set(collection.target, maskOf(collection, MASKED))
    return this.#masks.get(collection.target) as Mask
  }

  /** The mask for one document, which hides nothing if 'reveal' was asked for and is allowed. */
  async maskFor(collection: RecordedCollection, subject: Subject): Promise<Mask> {
    return this.#reveal && (await this.#access.may('reveal', subject)) ? NO_MASK : this.mask(collection)
  }

  /** What people would call a document: the first of some usual fields that is no secret. */
  label(collection: RecordedCollection, document: unknown): string | undefined {
    const values = LABELS.map((key) => this.mask(collection).value(childOf(document, key), [key]))
    const label = values.find((value) => value && (typeof value === 'string' || typeof value === 'number'))
    return label === undefined ? undefined : String(label).slice(0, 80).toWellFormed()
  }

  async #nameOf(actor: unknown): Promise<string | undefined> {
    try {
      const name = await this.#access.settings.actorName?.(actor, this.#access.request)
      return typeof name === 'string' ? name.slice(0, 200) : undefined
    } catch (error) {
      this.#access.report(error)
      return undefined
    }
  }

  /** Only a mask that reveals shows more than the `_id` of an actor that has one. */
  async author(actor: unknown, mask?: Mask): Promise<Author> {
    if (actor === null || actor === undefined) return { actor: null }
    const key = idKey(actor)
    if (!this.#names.has(key)) this.#names.set(key, this.#nameOf(actor))
    return {
      actor: jsonOf(mask ? mask.actor(actor) : actorIdOf(actor), budgetOf(LIMITS.textLength)),
      actorName: await this.#names.get(key),
    }
  }

  async entry(item: FeedItem, extent: Extent): Promise<Entry> {
    const { model, collection, id, kind, intent, at, actor, reason, contextId, meta, revision, changes } = item.entry
    const mask = await this.maskFor(item.collection, subjectOfItem(item))
    const budget = budgetOf(extent.length)
    return {
      model,
      collection,
      id: wholeJson(id),
      kind,
      intent,
      at: at.toISOString(),
      ...(await this.author(actor, mask)),
      reason: optionalJson(reason, budget),
      contextId,
      meta: optionalJson(meta, budget),
      revision,
      ...changesOf(mask.changes(changes), extent),
    }
  }

  async linkedEntry(item: FeedItem, extent = FOR_LIST): Promise<LinkedEntry> {
    const { collection, entry, states } = item
    const label = this.label(collection, states?.after ?? states?.before)
    return { ...(await this.entry(item, extent)), key: keyOf(collection, entry.id), label, point: pointOf(item) }
  }
}
