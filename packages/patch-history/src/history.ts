import { inspect } from 'node:util'
import {
  type AnyModel,
  type ContextInput,
  diff,
  type FieldsOf,
  GoosetrailError,
  type PatchOperation,
  refuseInTransaction,
  sessionOf,
  withContext,
} from '@goosetrail/core'
import { inCallersTransaction } from '@goosetrail/core/internal'
import { checkOptions, type Doc, is, jobRules, type OptionRule, plainNumbers } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'
import { overridingStores, storeOf } from './history-store.js'
import { type BackfillResult, backfill } from './jobs/backfill.js'
import type { HistoryJobOptions, Stores } from './jobs/batches.js'
import { type CompactOptions, type CompactResult, compact } from './jobs/compact.js'
import { type VerifyOptions, type VerifyResult, verify } from './jobs/verify.js'
import { type Blame, blame } from './replay/blame.js'
import { type HistoryPage, list } from './replay/entry.js'
import { inCurrentForm } from './replay/old-rows.js'
import type { PastState } from './replay/past-state.js'
import { isPatchId, type Point, stateAtPoint } from './replay/point.js'
import { type Session, Timeline } from './replay/timeline.js'
import { restore } from './restore.js'
import type { RowFormat } from './rows/row.js'

export interface ListOptions {
  readonly session?: Session
  /** Entries on a page. Default: 100. */
  readonly limit?: number
  /** The `next` of the page before. */
  readonly cursor?: Types.ObjectId | string | undefined
  /** @deprecated Use `cursor`. */
  readonly after?: Types.ObjectId | string | undefined
}

export interface PointOptions {
  readonly session?: Session
  /** Reads the rows of the package that this one replaced, even if they do not lead to what was stored later. */
  readonly trustOldRows?: boolean
}

export interface RestoreOptions extends PointOptions {
  /** Who restores, and why. */
  readonly trail?: ContextInput
}

/** The history of one model's documents. `T` is such a document, as a plain object. */
export interface History<T = Doc> {
  /** A page of a document's entries, oldest first. */
  list(id: unknown, options?: ListOptions): Promise<HistoryPage>
  /** The document at a point, or null if it did not exist then. Throws if that cannot be known. */
  at(id: unknown, point: Point, options?: PointOptions): Promise<T | null>
  /** The JSON Patch from one point to another, with `{}` for a document that did not exist. */
  diff(id: unknown, from: Point, to: Point, options?: PointOptions): Promise<PatchOperation[]>
  /** For each field of the stored document, who last changed it and when. */
  blame(id: unknown, options?: { readonly session?: Session }): Promise<Blame>
  /** Brings back the state at a point with a new write, also for a deleted document, and returns that state. */
  restore(id: unknown, point: Point, options?: RestoreOptions): Promise<T>
  /** Gives a baseline to each document that is older than the plugin. */
  backfill(options?: HistoryJobOptions<BackfillResult>): Promise<BackfillResult>
  /** Finds the documents whose history is broken, or does not lead to what is stored. */
  verify(options?: VerifyOptions): Promise<VerifyResult>
  /** Folds each document's older rows into a baseline. */
  compact(options: CompactOptions): Promise<CompactResult>
}

const pointRules = { trustOldRows: is.boolean }
const patchId = { expects: 'the id of a patch', accepts: isPatchId }

function documentOf({ store, id }: Timeline, { state, old }: PastState): Doc | null {
  return (
    state && (plainNumbers({ _id: id, ...(old ? inCurrentForm(store, state) : store.format.stateOf(state)) }) as Doc)
  )
}

/** Time travel on a model that has `patchHistory`, or the plugin of its `/git` or `/audit` entry point. */
export const historyOf = <M extends AnyModel>(model: M) => historyIn(model, 'patch') as History<FieldsOf<M>>

export function historyIn(model: AnyModel, format: RowFormat['name']): History {
  const store = storeOf(model, format)

  function checked<Options extends { readonly session?: Session }>(
    method: string,
    options: Options | undefined,
    rules: Record<string, OptionRule>,
  ) {
    checkOptions(`historyOf(${model.modelName}).${method}`, options, { session: is.session, ...rules })
    return { ...options, session: sessionOf(model, options) } as Options
  }

  /** All the rows of one job share a context. */
  async function job<Options, Result>(run: (on: Stores, options: Options) => Promise<Result>, options: Options) {
    refuseInTransaction(model, 'a job on its history')
    await store.target.ready()
    const overriding = model === store.target.model ? overridingStores(store) : []
    return withContext({}, () => run([store, ...overriding], options))
  }

  return {
    async list(id, options) {
      const rules = { limit: is.count, cursor: patchId, after: patchId }
      const { session, after, cursor = after, limit = 100 } = checked('list', options, rules)
      return list(await Timeline.of(store, id, session), cursor, limit)
    },

    async at(id, point, options) {
      const { session, trustOldRows } = checked('at', options, pointRules)
      const timeline = await Timeline.of(store, id, session)
      return documentOf(timeline, await stateAtPoint(timeline, point, trustOldRows))
    },

    async diff(id, from, to, options) {
      const { session, trustOldRows } = checked('diff', options, pointRules)
      const timeline = await Timeline.of(store, id, session)
      const at = async (point: Point) => documentOf(timeline, await stateAtPoint(timeline, point, trustOldRows)) ?? {}
      return diff(await at(from), await at(to))
    },

    blame: async (id, options) => blame(await Timeline.of(store, id, checked('blame', options, {}).session)),

    async restore(id, point, options) {
      const { session, trustOldRows, trail } = checked('restore', options, { ...pointRules, trail: is.object })
      return inCallersTransaction(session, async () => {
        const timeline = await Timeline.of(store, id, session)
        const past = await stateAtPoint(timeline, point, trustOldRows)
        const document = documentOf(timeline, past)
        if (!document) {
          const problem = `did not exist at ${inspect(point)}, so nothing was written. Choose a point at which it did.`
          throw new GoosetrailError('NOTHING_TO_RESTORE', `${timeline.name} ${problem}`)
        }
        await withContext(trail ?? {}, () => restore(timeline, past))
        return document
      })
    },

    backfill: async (options) => job(backfill, checked('backfill', options, jobRules)),
    verify: async (options) =>
      job(verify, checked('verify', options, { ...jobRules, repair: is.boolean, settleMs: is.countOrZero })),
    compact: async (options) =>
      job(
        compact,
        checked('compact', options, { ...jobRules, before: is.anything, keep: is.countOrZero, dryRun: is.boolean }),
      ),
  }
}
