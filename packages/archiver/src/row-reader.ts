import { HIDING_INTENTS, idKey, mapLimited, type RowReader, type States } from '@goosetrail/core/internal'
import { type Doc, equal, type Image } from '@goosetrail/core/kit'
import { kindOf, mapDocument, originOf, type Row, versionOf } from './row.js'
import type { Store } from './store.js'
import { exactDocument } from './versions.js'

/** A row that better-mongoose-archiver wrote for a delete has the document's id as its own. */
const filterForIds = (ids: readonly unknown[]): Doc => ({
  $or: [
    { origin: { $in: ids } },
    { _id: { $in: ids }, __archive: { $exists: false }, 'deleted.at': { $exists: true } },
  ],
})

/** The row that holds the state which this row's write left, unless that state is the live one. */
async function successorOf({ side }: Store, row: Row): Promise<Row | undefined> {
  const filter = { ...filterForIds([originOf(row)]), version: { $gte: row.version } }
  const later: Row[] = []
  for await (const each of side.find(filter, { sort: { version: 1 }, limit: 3 })) {
    if (versionOf(each as Row) > versionOf(row)) later.push(each as Row)
  }
  return later.sort((a, b) => versionOf(a) - versionOf(b))[0]
}

async function statesAround(store: Store, row: Row, live: Image | undefined): Promise<States | undefined> {
  const { excluded } = store
  const stateIn = (each: Row) => excluded.omit(exactDocument(store, each))
  if (kindOf(row) !== 'update')
    return { before: kindOf(row) === 'move' ? exactDocument(store, row) : stateIn(row), after: null }
  const { epoch, revision = Number.NaN } = row.__archive ?? {}
  const isLive = live !== undefined && (!epoch || equal(live.epoch, epoch))
  if (isLive && live.revision === revision) return { before: stateIn(row), after: excluded.omit(live.exact) }

  // A revision without a row is a write that changed nothing, or else one that was skipped.
  const next = await successorOf(store, row)
  if (next && (!epoch || equal(next.__archive?.epoch, epoch))) {
    return { before: stateIn(row), after: stateIn(next), uncertain: next.__archive?.revision !== revision + 1 }
  }
  return isLive ? { before: stateIn(row), after: excluded.omit(live.exact), uncertain: true } : undefined
}

/** How tools read and rewrite an archive. A row holds the state before its write, and the next row the state after. */
export function rowReader(store: Store): RowReader {
  const { target, options } = store
  const isMove = (row: Doc) => kindOf(row as Row) === 'move'
  return {
    precedence: 20,
    userFields: ['deleted.by'],
    idOf: (row) => originOf(row as Row),
    filterForIds,
    filterForChanges({ kind }) {
      const stored = { '__archive.pending': { $exists: false } }
      if (kind === 'create') return { _id: { $in: [] } }
      if (kind !== 'delete') return stored
      return { ...stored, $or: [{ 'deleted.at': { $exists: true } }, { '__archive.intent': { $in: HIDING_INTENTS } }] }
    },
    summarize(stored) {
      const row = stored as Row
      const kind = kindOf(row) === 'update' ? 'update' : 'delete'
      return { kind, intent: row.__archive?.intent, actor: row.archived?.by, changes: [] }
    },
    async statesOf(stored) {
      const rows = stored as readonly Row[]
      const ids = rows.filter((row) => kindOf(row) === 'update').map(originOf)
      const live = new Map<string, Image>()
      for await (const image of ids.length > 0
        ? target.images({ _id: { $in: ids } }, { batchSize: ids.length + 1 })
        : [])
        live.set(idKey(image.id), image)
      return mapLimited(rows, undefined, (row) => statesAround(store, row, live.get(idKey(originOf(row)))))
    },
    isCopy: (row) => kindOf(row as Row) !== 'update',
    omittedIn: (row) => (isMove(row) ? [] : [...(options.excludes ?? []), ...target.unrecorded.patterns]),
    replaceValues: (rows, paths, replace) =>
      rows.flatMap((row) => {
        const document = exactDocument(store, row as Row)
        const replaced = paths.map(document, replace)
        return equal(replaced, document) ? [] : [mapDocument(row as Row, () => target.seal(replaced, []))]
      }),
  }
}
