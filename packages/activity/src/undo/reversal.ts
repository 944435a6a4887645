import { groupBy, idKey } from '@goosetrail/core/internal'
import { type Doc, equal, narrow } from '@goosetrail/core/kit'
import type { RecordedCollection, Source } from '../recorded-collections.js'
import { type ChangeRows, idOf, isSameChange, type LayoutValues, read, rowsOf, type SourceRow } from '../rows.js'
import { ignoredPaths, type KnownStates, statesOf } from '../states.js'
import { changedAt, type Problem } from './conflict.js'
import { revert } from './revert.js'

/** All that one context did to one document, as its history tells it. */
export interface Reversal {
  readonly collection: RecordedCollection
  readonly id: unknown
  /** The document as the context left it, and as it would then have been without the context. */
  readonly after: Doc | null
  readonly before: Doc | null
  /** The patterns of the paths that history does not hold, and that therefore cannot return. */
  readonly omitted: readonly string[]
  /** Set if the document was brought back by an undo, so that taking that back removes it again. */
  readonly wasRecreated: boolean
  /** For a create that only a log has seen: the life and revision that an unchanged document still has. */
  readonly created?: { readonly epoch: unknown; readonly revision: number }
  /** Where the context's last change to the document stands in its history. */
  readonly last?: Position
  readonly problems: readonly Problem[]
}

export type Position = Pick<LayoutValues, 'epoch' | 'revision' | 'time'>

export const positionOf = ([first]: ChangeRows): Position => ({
  epoch: read(first, 'epoch'),
  revision: read(first, 'revision'),
  time: read(first, 'time'),
})

export function inOrder(a: Position, b: Position): number {
  if (equal(a.epoch, b.epoch)) return Number(a.revision) - Number(b.revision)
  return a.time.getTime() - b.time.getTime() || (String(a.epoch) < String(b.epoch) ? -1 : 1)
}

/** One document's rows, given by precedence, as its changes from the oldest. */
export function changesIn(rows: readonly SourceRow[]): ChangeRows[] {
  const changes = [...groupBy(rows, (each) => read(each, 'revision')).values()].flatMap((sameRevision) => {
    const found: [SourceRow, ...SourceRow[]][] = []
    for (const each of sameRevision) {
      if (!found.find(([first]) => first.source !== each.source && isSameChange(first, each))?.push(each))
        found.push([each])
    }
    return found
  })
  return changes.sort((a, b) => inOrder(positionOf(a), positionOf(b)))
}

const summaryOf = ([{ source, row }]: ChangeRows) => source.reader.summarize(row)

function reversalOf(
  collection: RecordedCollection,
  changes: readonly ChangeRows[],
  states: readonly (KnownStates | undefined)[],
): Reversal {
  const [first] = changes as [ChangeRows]
  const last = changes.at(-1) as ChangeRows
  const id = idOf(first[0])
  const known = states.filter((each) => each !== undefined).filter(({ uncertain }) => !uncertain)
  const omitted = [...new Set(known.flatMap((each) => each.omitted))]
  const { kind, intent } = summaryOf(first)
  const common = {
    collection,
    id,
    omitted,
    wasRecreated: kind === 'create' && intent === 'undo',
    before: null,
    after: null,
  }

  if (kind === 'create' && !known.includes(states.at(-1) as KnownStates)) {
    const created = { epoch: read(last[0], 'epoch'), revision: read(last[0], 'revision') as number }
    return { ...common, created, problems: [] }
  }
  let after = states.at(-1)?.after ?? null
  after &&= { _id: id, ...after }
  if (kind === 'create') return { ...common, after, problems: [] }
  if (known.length < states.length) {
    const canReplay = changes.every((rows) => rows.some(({ source }) => source.reader.statesOf))
    return { ...common, problems: [{ reason: canReplay ? 'broken' : 'not-recorded' }] }
  }

  // From the newest change back. Other contexts may have written in between, and what they did stays.
  const ignored = ignoredPaths(collection.target, omitted)
  const problems: Problem[] = []
  let before: Doc | null = after
  for (const step of known.toReversed()) {
    const old = step.before && { _id: id, ...step.before }
    if (!old || !step.after || !before) before = old
    else {
      const { value, conflicts } = revert(old, { _id: id, ...step.after }, before, ignored)
      problems.push(...changedAt(conflicts))
      before = value as Doc
    }
  }
  return { ...common, before, after, last: positionOf(last), problems }
}

/** What a context did to each of these documents. One that it did not touch is left out. */
export async function reversalsOf(
  collection: RecordedCollection,
  contextId: string,
  ids: readonly unknown[],
): Promise<Reversal[]> {
  const found = await Promise.all(
    collection.sources
      .filter(({ reader }) => !reader.keyPath)
      .map((source) => rowsOf(source, source.reader.filterForIds(ids), inContext(source, contextId))),
  )
  const byId = groupBy(found.flat(), (each) => idKey(idOf(each)))
  const documents = ids.flatMap((id) => {
    const rows = byId.get(idKey(id))
    return rows ? [changesIn(rows)] : []
  })
  const states = await statesOf(documents.flat())
  let start = 0
  return documents.map((changes) => {
    start += changes.length
    return reversalOf(collection, changes, states.slice(start - changes.length, start))
  })
}

/** Picks the changes of a context. A row that was made by hand has no revision, and records no write. */
export const inContext = ({ layout, reader }: Source, contextId: string): Doc =>
  narrow(reader.filterForChanges({}), {
    [`${layout.context}.id`]: { $in: [contextId] },
    [layout.revision]: { $exists: true },
  })

/** A document of which nothing is known but that it cannot be taken back. */
export const impossible = (collection: RecordedCollection, id: unknown, reason: Problem['reason']): Reversal => ({
  collection,
  id,
  before: null,
  after: null,
  omitted: [],
  wasRecreated: false,
  problems: [{ reason }],
})
