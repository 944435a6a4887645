import { type AnyModel, castId, GoosetrailError } from '@goosetrail/core'
import { idForms } from '@goosetrail/core/internal'
import { type Doc, equal } from '@goosetrail/core/kit'
import { actorOf, type LogEntry, trailFields } from '../reading/entry.js'
import { fieldPattern } from '../reading/field-filter.js'
import { type CheckedQuery, type LogPage, pageOf } from '../reading/query.js'
import { openRow } from '../values/sealed.js'
import { entriesOf, type InlineLog } from './amend-history.js'
import type { History } from './history-entry.js'

export function entryOf(model: string, id: unknown, row: Doc): LogEntry {
  const { action, at, changedBy, changes = [] } = row as unknown as History
  return {
    model,
    id,
    kind: action === 'deleted' ? 'delete' : 'update',
    at: new Date(at),
    actor: actorOf(row, changedBy === '' ? null : changedBy),
    changes: changes.map(({ field, before, after }) => ({
      field,
      kind: before === null ? 'add' : after === null ? 'remove' : 'edit',
      from: before,
      to: after,
    })),
    ...trailFields(row),
  }
}

function meets(model: AnyModel, entry: LogEntry, { field, actor, contextId, from, to }: CheckedQuery): boolean {
  const pattern = field === undefined ? undefined : fieldPattern(field, true)
  const { changes = [] } = entry.row as unknown as History
  const actors = actor === null ? [null] : idForms(model.base.mongo.BSON, actor)
  return (
    (!pattern || changes.some((change) => change.field === field || pattern.test(change.__path ?? change.field))) &&
    (actor === undefined || actors.some((form) => equal(form, entry.actor))) &&
    (contextId === undefined || contextId === entry.contextId) &&
    !(from && entry.at < from) &&
    !(to && entry.at > to)
  )
}

/** A page of one document's inline history. */
export async function findEntries({ target, name }: InlineLog, model: AnyModel, query: CheckedQuery): Promise<LogPage> {
  if (query.id === undefined || query.models) {
    const message = `${model.modelName} keeps its history inside each document, so \`find\` needs an \`id\`, and takes no \`models\`.`
    throw new GoosetrailError('INVALID_ARGUMENT', message)
  }
  const id = castId(model, query.id)
  const image = id === undefined ? null : await target.image(id, { session: query.session })

  // A cursor cannot hold an array position, which shifts as old entries are cut off. So the revision breaks ties in
  // time, and for the old package's entries, which have none, the count of those with the same time does.
  const counts = new Map<number, number>()
  const items = entriesOf(image?.plain, name).map((row) => {
    const entry = entryOf(model.modelName, id, openRow(target, row as unknown as Doc))
    const { revision } = entry
    counts.set(row.at, (counts.get(row.at) ?? 0) + 1)
    const tie = [revision ?? 0, revision ? 0 : (counts.get(row.at) as number)].map((n) =>
      n.toString(16).padStart(12, '0'),
    )
    return { entry, at: entry.at, tie: tie.join('') }
  })
  const { cursor } = query
  const end = cursor ? items.findIndex(({ at, tie }) => equal(at, cursor.at) && tie === cursor.tie) : items.length
  const matching = items.slice(0, Math.max(end, 0)).filter(({ entry }) => meets(model, entry, query))
  return pageOf(matching.reverse(), query.limit, ({ entry }) => entry)
}
