import { setTimeout as sleep } from 'node:timers/promises'
import { GoosetrailError } from '@goosetrail/core'
import { isTransient, readFollowerState } from '@goosetrail/core/internal'
import type { ClientSession } from 'mongodb'
import { Erasures } from './batch/erasures.js'
import { Checkpoint, Superseded } from './checkpoint.js'
import { Lease } from './lease.js'
import { register } from './register.js'
import type { Services } from './services.js'
import type { Subject } from './subjects.js'
import { Term } from './term.js'

const CLAIM_EVERY_MS = 500

const areSame = (a: readonly Subject[], b: readonly Subject[]) =>
  a.length === b.length &&
  a.every(({ engine, models }, at) => engine === b[at]?.engine && models.length === b[at].models.length)

/** One process's part: it asks for the lease, and follows the stream while it holds it. */
export class Candidate {
  readonly lease: Lease
  subjects: readonly Subject[] = []
  readonly #services: Services
  readonly #reading: ClientSession
  readonly #signal: AbortSignal
  readonly #findSubjects: () => Subject[]
  /** How far this process has got, in case the stored state is deleted under it. */
  #positions: ReadonlyMap<string, string> = new Map()

  constructor(services: Services, reading: ClientSession, findSubjects: () => Subject[], signal: AbortSignal) {
    this.lease = new Lease(services.db, services.session)
    this.#services = services
    this.#reading = reading
    this.#findSubjects = findSubjects
    this.#signal = signal
  }

  async #register(subjects: readonly Subject[]): Promise<void> {
    const { db } = this.#services
    await db.client.withSession((session) => register(db, session, subjects, this.#positions))
  }

  /** Takes on the models that have been compiled since the last call. */
  async takeOnModels(): Promise<void> {
    const subjects = this.#findSubjects()
    if (areSame(subjects, this.subjects)) return
    await this.#register(subjects)
    this.subjects = subjects
  }

  async claim(): Promise<void> {
    const names = this.subjects.map(({ name }) => name)
    if (names.length === 0) return
    await this.lease.claim(names)
    const unserved = names.filter((name) => !this.lease.served.includes(name))
    if (unserved.length === 0) return
    const problem = `The leading follower has no model for ${unserved.join(', ')}, so those rows wait.`
    await this.#report(
      new GoosetrailError('FOLLOWER_BEHIND', `${problem} Compile the same models in every process that follows.`),
    )
  }

  readonly #report = async (error: unknown): Promise<void> => {
    if (!this.#signal.aborted) await this.#services.reporter.report(error)
  }

  #pause(milliseconds: number): Promise<void> {
    return sleep(milliseconds, undefined, { signal: this.#signal }).catch(() => {})
  }

  async #keepClaiming(): Promise<void> {
    for (await this.#pause(CLAIM_EVERY_MS); !this.#signal.aborted; await this.#pause(CLAIM_EVERY_MS)) {
      await this.takeOnModels().catch(this.#report)
      await this.claim().catch(this.#report)
    }
  }

  async #lead(): Promise<void> {
    const { subjects } = this
    const state = await readFollowerState(this.#services.db)
    const isRegistered = ({ name }: Subject) => state?.collections.some((each) => each.name === name)
    if (!state || !subjects.every(isRegistered)) return this.#register(subjects)
    const checkpoint = new Checkpoint(this.#services.db, state)
    const goesOn = () => this.lease.isHeld && !this.#signal.aborted && subjects === this.subjects
    try {
      await new Term(this.#services, checkpoint, await Erasures.read(this.#services.db), subjects).run(
        this.#reading,
        goesOn,
      )
    } finally {
      this.#positions = new Map(checkpoint.collections.map(({ name, position }) => [name, position]))
    }
  }

  async #keepLeading(): Promise<void> {
    const { setbacks } = this.#services
    while (!this.#signal.aborted) {
      try {
        await (this.lease.isHeld && this.subjects.length > 0 ? this.#lead() : this.#pause(50))
      } catch (error) {
        if (error instanceof Superseded) continue
        // A conflict with another writer is only worth a word once it has held the follower up.
        if (!isTransient(error) || setbacks.pauseMs > CLAIM_EVERY_MS) await this.#report(error)
        await this.#pause(Math.max(setbacks.pauseMs, isTransient(error) ? 0 : 50))
      }
    }
  }

  /** Resolves, once the signal has stopped it, when no work is under way. It never rejects. */
  async run(): Promise<void> {
    await Promise.all([this.#keepClaiming(), this.#keepLeading()])
    await this.#services.repairs.running
  }
}
