import type { Change, ModelStages } from '@goosetrail/core'
import { fingerprint, type Recording } from '@goosetrail/core/kit'
import { historyIn } from './history.js'
import type { HistoryStore } from './history-store.js'
import { needsSource } from './includes.js'
import { makeRow } from './rows/make-row.js'
import { type Draft, EPOCH, REVISION, type Row } from './rows/row.js'
import { rowReader } from './tools/row-reader.js'

const lifeOf = ({ epoch, id }: Change) => `${epoch}${fingerprint(id)}`

function draftFor({ format, tracked }: HistoryStore, change: Change, baselined: ReadonlyMap<string, Change>): Draft {
  const { id, kind, epoch, revision, at: date, context, intent, exact } = change
  const before = exact.before && format.stateOf(exact.before)
  const after = exact.after && format.stateOf(exact.after)
  const baseline =
    before && !change.marks.includes(tracked.mark) && !baselined.has(lifeOf(change)) ? { before } : undefined
  const stamps = exact.before && !after ? tracked.stampsOf(exact.before) : undefined
  const states = stamps ? { ...baseline, stamps } : baseline
  return { id, kind, epoch, revision, date, context, intent, before, after, states, change }
}

async function record(store: HistoryStore, changes: readonly Change[], recording: Recording): Promise<void> {
  const { side, purges } = store
  let rows: Row[] = []
  const purged: Change[] = []
  const baselined = new Map<string, Change>()
  for (const change of changes) {
    // An archived document has only moved, so it keeps its history.
    if (purges && change.kind === 'delete' && change.intent !== 'archive') {
      purged.push(change)
      continue
    }
    const row = await makeRow(store, draftFor(store, change, baselined))
    if (row) rows.push(row)
    if (row?.__states?.before) baselined.set(lifeOf(change), change)
  }

  if (purged.length > 0) {
    const ended = new Set(purged.map(lifeOf))
    rows = rows.filter((row) => !ended.has(`${row.__trail?.epoch}${fingerprint(row.ref)}`))
    // Outside a transaction the id may already have a new life, whose rows must stay.
    const lives = purged.map(({ id, epoch }) => ({ ref: { $eq: id }, [EPOCH]: { $not: { $gt: epoch } } }))
    await side.remove({ ...store.ownWithoutDocument, $or: lives }, recording)
  }
  await recording.insert(side, rows)
  await recording.mark([...baselined.values()], store.tracked.mark)
}

/** The stages that the rows of both formats need. */
export function recordingStages(store: HistoryStore): ModelStages {
  const { side, format, tracked, includes, own: filter } = store
  const context = includes.some(({ name }) => name === 'context') ? '__trail.context' : 'context'
  const layout = {
    id: format.refField,
    time: 'date',
    epoch: EPOCH,
    revision: REVISION,
    context,
    foldedContexts: '__trail.folded',
  }
  return {
    accessor: store,
    mark: () => tracked.mark,
    record: (changes, recording) => record(store, changes, recording),
    defers: ({ source }) => !needsSource(includes, store.target.model, source),
    purges: store.purges,
    history: {
      format: format.name,
      sources: () => [{ side, layout, filter }],
      records: (at) => !tracked.excludes(at),
      reader: rowReader(store),
    },
    jobs: {
      verify: (model, options) => historyIn(model, format.name).verify(options),
      backfill: (model, options) => historyIn(model, format.name).backfill(options),
      compact: (model, options) => historyIn(model, format.name).compact(options),
    },
  }
}
