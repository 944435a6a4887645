import type { Change } from '@goosetrail/core'
import {
  type Captured,
  type DeleteProof,
  documentKey,
  hiddenIn,
  movesTracked,
  originOf,
  type Receipt,
  type Revision,
  recordDeferred,
  type StreamEvent,
  type StreamStamp,
} from '@goosetrail/core/internal'
import { type Doc, equal } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongodb'
import {
  isCopy,
  isOfEarlierWrite,
  placeOfDelete,
  placeOfInsert,
  placeOfOwn,
  placeOfUpdate,
  type Step,
} from '../places/next-place.js'
import type { Place } from '../places/place.js'
import { type Renaming, renameLives } from '../places/rename-life.js'
import type { Subject } from '../subjects.js'
import type { Erasure, Erasures } from './erasures.js'
import { gapError, unreadableError } from './problems.js'
import { readableImage } from './readable-image.js'
import { outsider, rebuiltWrite } from './rebuilt-write.js'

/** What has been read for a batch before its events are judged. */
export interface Known {
  readonly places: ReadonlyMap<string, Place>
  readonly ownDeletes: ReadonlyMap<StreamEvent, DeleteProof>
  readonly copiedInserts: ReadonlySet<StreamEvent>
  readonly erasures: Erasures
  /** Recorders that have failed on this batch, and whose errors are only to be logged. */
  readonly excused: readonly string[]
}

/** About how long a batch takes to commit. */
const COMMIT_MS = 200
const WRITES = new Set(['insert', 'update', 'replace', 'delete'])

/** Whether the stream has all that a row of this event needs. */
const isWhole = ({ type, before, after }: StreamEvent) =>
  WRITES.has(type) && (type === 'insert' || before !== null) && (type === 'delete' || after !== null)

/** The work that some events make for one collection. Adding them reads and writes nothing. */
export class CollectionBatch {
  readonly subject: Subject
  /** The places to store. */
  readonly places = new Map<string, Place>()
  readonly receipts: string[] = []
  /** Why some writes can only be repaired, if any. */
  gap: string | undefined
  /** The first secret that could not be decoded. */
  unreadable: unknown
  readonly #known: Known
  readonly #writes: Captured[] = []
  readonly #renamings: Renaming[] = []
  /** The place of each document's last write in `#writes`. */
  readonly #recorded = new Map<string, Place>()

  constructor(subject: Subject, known: Known) {
    this.subject = subject
    this.#known = known
  }

  get isIdle(): boolean {
    return this.#writes.length + this.#renamings.length + this.places.size + this.receipts.length === 0
  }

  /** False if the event must wait for the next batch, as its row depends on what recorders make of an earlier one. */
  add(event: StreamEvent, key: string): boolean {
    const { engine } = this.subject
    const last = this.places.get(key) ?? this.#known.places.get(key)
    const [before, after] = [hiddenIn(engine, event.before), hiddenIn(engine, event.after)]
    const step = { bson: engine.bson, event, before, after, last }
    const proof = this.#known.ownDeletes.get(event)
    if (proof && !isOfEarlierWrite(step, proof.rowAt)) return this.#addOwnDelete(step, key, proof.receipt)
    if (!isWhole(event))
      return this.#lose(WRITES.has(event.type) ? 'the images of a write are gone' : `of a ${event.type}`)

    const origin = originOf(engine, event)
    const stamp = origin.kind === 'stream' ? origin.stamp : undefined
    const isOwn = origin.kind !== 'outside' && !isCopy(step, stamp?.at) && !this.#known.copiedInserts.has(event)
    if (isOwn && !stamp) {
      const place = last && placeOfOwn(step, after as Revision)
      return !(place && this.#followsUnstoredLife(key, place)) && this.#keepPlace(step, key, place, true)
    }
    if (event.abridged) return this.#lose('the images of a write are over 16 MB')
    return this.#addDeferred(step, key, isOwn ? stamp : undefined)
  }

  /** A recorder numbers a life from the stored rows of those before it. */
  #followsUnstoredLife(key: string, place: Place): boolean {
    return !equal((this.#recorded.get(key) ?? place).epoch, place.epoch)
  }

  #lose(why: string): true {
    this.gap ??= why
    return true
  }

  #imageOf(raw: Doc | null, erasures: readonly Erasure[] = []) {
    return raw && readableImage(this.subject.engine, raw, erasures, (error) => (this.unreadable ??= error))
  }

  #addOwnDelete(step: Step, key: string, receipt: Receipt | undefined): boolean {
    const { event } = step
    const { before } = step
    // A delete that is known by its row had a hidden field, and any other has a receipt.
    const after: Revision = before ? { ...before, n: Number(before.n) + 1 } : { e: [(receipt as Receipt).epoch], n: 1 }
    const place = placeOfOwn(step, after)
    if (this.#followsUnstoredLife(key, place)) return false
    const { all } = this.subject.engine.plugins
    const skip = [...(receipt?.skip ?? []), ...all.filter(({ stages }) => !stages.purges).map(({ name }) => name)]
    const purges = all.some(({ name, stages }) => stages.purges && !skip.includes(name))
    if (receipt && purges && event.before && !event.abridged) {
      if (this.#recorded.has(key)) return false
      const write = rebuiltWrite(this.subject, event, { ...outsider(event), intent: receipt.intent, skip }, undefined)
      // An archived document keeps its rows, and has the row of its delete already.
      if (receipt.intent !== 'archive')
        this.#writes.push({ write, at: event.at, before: this.#imageOf(event.before), after: null, place })
    }
    if (receipt) this.receipts.push(receipt._id)
    return this.#keepPlace({ ...step, after }, key, place, true)
  }

  #addDeferred(step: Step, key: string, stamp: StreamStamp | undefined): boolean {
    const { event } = step
    const { plugins } = this.subject.engine
    const erasures = this.#known.erasures.of(this.subject.name, key, event.position)
    const [before, after] = [this.#imageOf(event.before, erasures), this.#imageOf(event.after, erasures)]
    const author = stamp ?? outsider(event)
    const skip = [...(author.skip ?? []), ...this.#known.excused]
    const context = erasures.reduce((rest, erasure) => erasure.inContext(rest), author.context)
    const write = rebuiltWrite(this.subject, event, { ...author, context, skip }, after?.stored)
    const changes = !before || !after || movesTracked(plugins.untracked, before.exact, after.exact)

    let place: Place | undefined
    if (stamp) place = placeOfOwn(step, step.after as Revision)
    else if (!before) place = placeOfInsert(step, plugins.marksFor(write))
    else place = after ? placeOfUpdate(step, changes) : placeOfDelete(step)

    const isWanted = changes && !erasures.some((erasure) => erasure.isWhole)
    if (place && isWanted && plugins.recorders.some(({ stages }) => stages.watches?.(write) ?? true)) {
      if (this.#followsUnstoredLife(key, place)) return false
      this.#recorded.set(key, place)
      this.#writes.push({ write, at: write.at, before, after, place })
    }
    // The hidden field says all there is to know of a document that only core has written.
    return this.#keepPlace(step, key, stamp && !step.last ? undefined : place, false)
  }

  #keepPlace({ event, before, after }: Step, key: string, place: Place | undefined, hasRows: boolean): true {
    if (!place) return true
    const { alias } = place
    const isLate = alias || (before && !after)
    this.places.set(key, isLate ? { ...place, lateUntil: new Date(Date.now() + COMMIT_MS) } : place)
    if (!alias || !equal(alias.epoch, after?.e[0])) return true
    const written = hasRows ? { revision: place.revision, at: event.at } : undefined
    this.#renamings.push({ id: event.id, from: alias.epoch, to: place.epoch, since: alias.since, written })
    return true
  }

  /** Stores the rows in the session's transaction. Returns what is to be done once that has committed. */
  async record(session: ClientSession): Promise<(() => Promise<void>) | undefined> {
    const { subject } = this
    await renameLives(subject, session, this.#renamings)
    const marked = (changes: readonly Change[], text: string) => {
      for (const { id, epoch } of changes) {
        const key = documentKey(subject.name, id)
        const place = this.places.get(key) ?? this.#recorded.get(key)
        if (place && equal(place.epoch, epoch))
          this.places.set(key, { ...place, marks: [...new Set([...place.marks, text])] })
      }
    }
    return this.#writes.length > 0 ? recordDeferred(subject.engine, session, this.#writes, { marked }) : undefined
  }

  /** What the application should hear of, although the batch has been recorded. */
  get problems(): Error[] {
    const { name } = this.subject.engine
    return [
      this.unreadable ? unreadableError(name, this.unreadable) : [],
      this.gap ? gapError(name, this.gap) : [],
    ].flat()
  }
}
