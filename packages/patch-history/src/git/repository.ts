import { type AnyModel, GoosetrailError, sessionOf } from '@goosetrail/core'
import { callMethod, isUnsaved } from '@goosetrail/core/internal'
import { type Doc, equal, plainNumbers, toPointer, valueAt } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { type HistoryStore, storeOf } from '../history-store.js'
import { stateAfter } from '../replay/past-state.js'
import { allowingForLateRows } from '../replay/point.js'
import { type Session, Timeline } from '../replay/timeline.js'
import { applyPatch } from '../rows/apply-patch.js'
import type { State } from '../rows/row.js'
import { copyFor } from './commit-format.js'
import { type ContextualGitConfig, setting } from './config.js'
import { type Commit, type LogArguments, log } from './log.js'
import { type Diff, patcherFor } from './patchers.js'
import { type CommitRef, resolveCommit } from './resolve-commit.js'

/** The commits of one document. `D` is the hydrated document. */
export interface DocumentGit<D = Document> {
  /** The model of the commits. */
  readonly _model: AnyModel
  /** What has changed since the last commit. */
  status(): Promise<Diff>
  /** The commits, newest first, and 10 unless the options set a `limit`. */
  log(...args: LogArguments): Promise<Commit[]>
  /** The document as it was after a commit, or null if that was its deletion. Nothing is written. */
  checkout(commit: CommitRef): Promise<D | null>
  /** The patch from one commit to another, or to the document as it is now. */
  diff(from?: CommitRef, to?: CommitRef): Promise<Diff>
}

/** The commits of a model, from which to choose a document's. */
export interface ModelGit<D = Document> {
  /** The model of the commits. */
  readonly _model: AnyModel
  withRefId(id: unknown): DocumentGit<D>
  withDocument(document: D): DocumentGit<D>
}

async function stateAt(timeline: Timeline, commit: unknown): Promise<State> {
  const { state } = await allowingForLateRows(timeline, async (each) =>
    stateAfter(each, await resolveCommit(each, commit), true),
  )
  return state && timeline.store.tracked.withoutExcluded(state)
}

/** The stored document with these paths as they are in memory, which may hold a stale or a partial copy. */
function overlaid({ target, format }: HistoryStore, stored: State, document: Document, paths?: readonly string[]): Doc {
  const inMemory = target.exactForm(document) as Doc
  if (!stored) return format.stateOf(inMemory)
  const selected = [...new Set([stored, inMemory].flatMap(Object.keys))].filter((key) =>
    callMethod(document, 'isSelected', key),
  )
  const ops = (paths?.map((path) => path.split('.')) ?? selected.map((key) => [key])).flatMap((keys) => {
    const [path, value] = [toPointer(keys), valueAt(inMemory, keys)]
    if (value === undefined) return valueAt(stored, keys) === undefined ? [] : { op: 'remove' as const, path }
    return { op: 'replace' as const, path, value }
  })
  return format.stateOf(applyPatch(stored, ops) ?? inMemory)
}

/** The commits of a loaded document, or else of the stored one with this id. */
export function documentGit(model: AnyModel, config: ContextualGitConfig, document?: Document, refId?: unknown) {
  const store = storeOf(model, 'git')
  const { target, format, tracked } = store
  const id = () => (document ? document._id : refId)
  const open = (session?: Session) => Timeline.of(store, id(), session ?? document?.$session() ?? sessionOf(model))
  const storedIn = ({ image }: Timeline) => image && format.stateOf(image.exact)

  async function patch(from: State, to: State): Promise<Diff> {
    const type = setting(config, 'patcher')
    return { type, ops: await patcherFor(type).create(copyFor(target, from), copyFor(target, to)) }
  }

  async function status(): Promise<Diff> {
    if (document && isUnsaved(document)) return patch(null, overlaid(store, null, document))
    const timeline = await open()
    const stored = storedIn(timeline)
    if (document) return patch(stored, overlaid(store, stored, document, callMethod(document, 'directModifiedPaths')))
    const head = (await timeline.first({ back: true })) ? await stateAt(timeline, 0) : null
    // Timestamps that moved alone will never be committed.
    return patch(head, head && stored && equal(tracked.of(head), tracked.of(stored)) ? head : stored)
  }

  return {
    _model: store.side.model,
    status,
    log: async (...args) => log(await open(args[2]?.session as Session), args),

    async checkout(commit) {
      const state = await stateAt(await open(), commit)
      return state && target.model.hydrate(plainNumbers(state))
    },

    async diff(...commits) {
      const [from, to] = commits.filter((commit) => commit !== undefined)
      if (from === undefined) return status()
      const timeline = await open()
      const start = await stateAt(timeline, from)
      if (to !== undefined) return patch(start, await stateAt(timeline, to))
      return patch(start, document ? overlaid(store, storedIn(timeline), document) : storedIn(timeline))
    },
  } satisfies DocumentGit
}

export function modelGit(model: AnyModel, config: ContextualGitConfig): ModelGit {
  const refuse = (what: string) => async () => {
    const advice = `Choose one with ${model.modelName}.$git().withRefId(id) or withDocument(doc).`
    throw new GoosetrailError('INVALID_ARGUMENT', `Unable to ${what} without a document. ${advice}`)
  }
  const chooser: ModelGit = {
    _model: storeOf(model, 'git').side.model,
    withRefId: (id) => documentGit(model, config, undefined, id),
    withDocument(document) {
      if (document instanceof model.base.Document) return documentGit(model, config, document)
      throw new GoosetrailError('INVALID_ARGUMENT', `withDocument takes a document of ${model.modelName}.`)
    },
  }
  return Object.assign(chooser, {
    checkout: refuse('checkout'),
    diff: refuse('compute diff'),
    log: refuse('fetch logs'),
    status: refuse('compute status'),
  })
}
