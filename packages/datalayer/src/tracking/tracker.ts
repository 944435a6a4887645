import { type Change, GoosetrailError } from '@goosetrail/core/engine'
import { acknowledged } from '@goosetrail/core/internal'
import { equal, type Stages, type Target } from '@goosetrail/core/kit'
import { type Connection, currentConnection, isOpen } from '../connection.js'
import { type EntryRules, entryFor, UPDATE_STAMPS } from './entry.js'
import { firstHistory, storeInline } from './inline.js'
import { DEFAULT_LAYOUT, type Layout, layoutOf, logger, revisionField, type Tracking } from './options.js'
import { pageIndexes, storeInPages } from './pages.js'
import { protectInline, type Rebuild } from './protect-inline.js'
import { ROW_INDEXES, rowFor, storeRows } from './rows.js'
import { recordingStore, type Store, storeFor } from './store.js'
import { TrackedFields } from './tracked-fields.js'
import { reportingWriteConcern } from './write-concern.js'

/** Core's engine on one collection with one set of options. Layers are made per request, so they share it. */
export interface Tracker extends Store {
  readonly connection: Connection
  /** Where writes go. */
  readonly collection: Target['collection']
  /** The building of the history collection's indexes. It never rejects. */
  readonly prepared: Promise<void>
}

const trackers = new WeakMap<Connection, Map<string, Tracker>>()

async function buildIndexes(connection: Connection, tracking: Tracking): Promise<void> {
  const { storage, archiveAfter, historyCollection } = tracking
  const indexes = storage === 'collection' && archiveAfter ? pageIndexes(connection.client) : ROW_INDEXES
  // Indexing a large collection takes longer than any limit that is meant for a call.
  const options = { ...acknowledged(connection), ...(connection.client.options.timeoutMS ? { timeoutMS: 0 } : {}) }
  try {
    await connection.db.collection(historyCollection).createIndexes(indexes, options)
  } catch (cause) {
    const message = `${historyCollection} could not be indexed, so it will be slow. ${(cause as Error).message}`
    if (isOpen(connection)) logger.error(new GoosetrailError('INDEX_FAILED', message, { cause }))
  }
}

function entryRulesFor(tracking: Tracking): EntryRules {
  const own = Object.entries(layoutOf(tracking)).filter(
    ([name, value]) => !equal(value, DEFAULT_LAYOUT[name as keyof Layout]),
  )
  return {
    fields: new TrackedFields([tracking]),
    operations: tracking.track ? tracking.operations : [],
    options: own.length > 0 ? Object.fromEntries(own) : undefined,
  }
}

function stagesFor(store: Store, tracking: Tracking): Stages {
  const { storage, historyField, archiveAfter, maxHistory } = tracking
  const rules = entryRulesFor(tracking)
  const tracks = (operation: Change['kind']) => rules.operations.includes(operation)
  const entriesFor = (changes: readonly Change[]) => changes.flatMap((change) => entryFor(rules, change) ?? [])
  const watches: Stages['watches'] = ({ kind, options }) => {
    if (kind === 'insert' || kind === 'delete') return tracks(kind === 'insert' ? 'create' : kind)
    return tracks('update') || (Boolean(options.upsert) && tracks('create'))
  }

  if (storage === 'inline') {
    const isInsert = (change: Change) => change.write.kind === 'insert'
    return {
      ...protectInline(historyField),
      watches,
      untracked: [...UPDATE_STAMPS, historyField],
      amend: (change) => (isInsert(change) ? firstHistory(tracking, change, entryFor(rules, change)) : undefined),
      record(changes, recording) {
        const entries = entriesFor(changes.filter((change) => !isInsert(change)))
        const deletes = changes.filter(({ kind }) => kind === 'delete')
        return storeInline(recordingStore(store, changes, recording), tracking, entries, deletes)
      },
    }
  }
  return {
    watches,
    untracked: UPDATE_STAMPS,
    encode(write) {
      const derive = write.options.rebuild as Rebuild | undefined
      return derive && write.kind === 'update' ? { ...write, derive } : undefined
    },
    record(changes, recording) {
      const entries = entriesFor(changes)
      if (archiveAfter) return storeInPages(recordingStore(store, changes, recording), entries, archiveAfter)
      const rows = entries.map(({ id, entry }) => rowFor(store.name, id, entry))
      return storeRows(recordingStore(store, changes, recording), rows, maxHistory)
    },
  }
}

export function trackerFor(name: string, tracking: Tracking): Tracker {
  const connection = currentConnection()
  const known = trackers.get(connection) ?? new Map<string, Tracker>()
  const { meta, ...shared } = tracking
  const key = JSON.stringify([name, revisionField(), shared])
  let tracker = known.get(key)
  if (!tracker) {
    // Without `meta`, which belongs to one request.
    const lasting = { ...shared, meta: {} }
    const prepared = tracking.track ? buildIndexes(connection, lasting) : Promise.resolve()
    const store = storeFor(connection, name, lasting, prepared)
    tracker = { ...store, collection: reportingWriteConcern(store.target.collection), connection, prepared }
    tracker.target.use('datalayer', stagesFor(tracker, lasting))
    trackers.set(connection, known.set(key, tracker))
  }
  return tracker
}
