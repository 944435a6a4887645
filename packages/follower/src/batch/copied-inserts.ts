import { hiddenIn, originOf, placeOfRow, placesOfChange, rowsAt, type StreamEvent } from '@goosetrail/core/internal'
import { rowPlacesOf, type Subject } from '../subjects.js'

/** Core makes an epoch just before its insert, and a transaction lasts a minute. The rest is room for clocks that differ. */
const FRESH_MS = 10 * 60_000
const MOST_REMEMBERED = 50_000

/**
 * Finds the documents that another program has inserted in a transaction, with the hidden field of a new document of
 * ours. Such an event looks just like core's own, but its epoch is old, or an earlier insert has had it.
 */
export class CopiedInserts {
  /** The position of the first insert with each recent epoch. */
  readonly #firsts = new Map<string, string>()

  #isRepeat(epoch: string, position: string): boolean {
    const first = this.#firsts.get(epoch)
    if (first === undefined && this.#firsts.set(epoch, position).size > MOST_REMEMBERED)
      this.#firsts.delete(this.#firsts.keys().next().value as string)
    return first !== undefined && first < position
  }

  async among(subject: Subject, events: readonly StreamEvent[]): Promise<Set<StreamEvent>> {
    const { engine } = subject
    const suspects = events.flatMap((event) => {
      const epoch =
        event.type === 'insert' && originOf(engine, event).kind === 'inline' && hiddenIn(engine, event.after)?.e[0]
      if (!epoch) return []
      const isOld = event.at.getTime() - epoch.getTimestamp().getTime() > FRESH_MS
      return this.#isRepeat(epoch.toHexString(), event.position) || isOld
        ? { event, id: event.id, epoch, revision: 1 }
        : []
    })
    // A row of its own shows that the insert was core's after all, from a process whose clock is wrong.
    const recorded = new Set<string>()
    for (const source of suspects.length > 0 ? rowPlacesOf(subject) : [])
      for await (const row of source.side.find(rowsAt(source, suspects))) recorded.add(placeOfRow(source, row))
    return new Set(
      suspects.filter((each) => !placesOfChange(each).some((key) => recorded.has(key))).map(({ event }) => event),
    )
  }
}
