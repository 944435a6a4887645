import type { Change } from '@goosetrail/core'
import { type Doc, isDoc, valueAt } from '@goosetrail/core/kit'
import { softDeletion } from '../changes/soft-deletion.js'
import { type LogChange, type LogEntry, trailFields } from '../reading/entry.js'
import type { ValueLocation } from '../values/sealed.js'
import { jsonForm } from '../values/text.js'
import { OPERATIONS } from './changes.js'
import type { ChangeKeys } from './options.js'

const METHODS = { create: 'created', update: 'updated', delete: 'deleted' } as const

const ACTIONS = new Map([
  ['created', 'Created Document'],
  ['updated', 'Edited Document'],
  ['deleted', 'Removed Document'],
  ['restored', 'Restored Document'],
  ['undefined', 'No Defined'],
  ['creatingMany', 'Created Document'],
  ['deleteMany', 'Removed Document'],
])

export const actionOf = (method: string): string => ACTIONS.get(method) ?? method

export function methodOf({ kind, intent }: Change): string {
  const deletion = kind === 'update' ? softDeletion(intent) : undefined
  return deletion ? (deletion === 'hides' ? 'deleted' : 'restored') : METHODS[kind]
}

/** An id as `documentNumber` holds it. */
export function documentNumberOf(id: unknown): string {
  const json = jsonForm(id)
  return typeof json === 'object' ? JSON.stringify(json) : String(json)
}

const changesOf = (row: Doc) => (Array.isArray(row.changes) ? row.changes : [])

export function entryOf(keys: ChangeKeys, row: Doc): LogEntry {
  const action = actionOf(String(row.method))
  const changes = changesOf(row).map((change): LogChange => {
    const [field, ops, from, to] = [keys.path, keys.ops, keys.from, keys.to].map((key) =>
      valueAt(change, key.split('.')),
    )
    const kind = ops === OPERATIONS.add ? 'add' : ops === OPERATIONS.remove ? 'remove' : 'edit'
    return {
      field: String(field),
      kind,
      from: kind === 'add' ? undefined : from,
      to: kind === 'remove' ? undefined : to,
    }
  })
  return {
    model: row.module as string,
    id: row.documentNumber,
    kind: action === actionOf('created') ? 'create' : action === actionOf('deleted') ? 'delete' : 'update',
    at: row.createdAt as Date,
    actor: isDoc(row.user) && Object.keys(row.user).length === 0 ? null : (row.user ?? null),
    changes,
    ...trailFields(row),
  }
}

export const locationsOf = (keys: ChangeKeys, row: Doc): ValueLocation[] =>
  changesOf(row).flatMap((change, index) => {
    const path = String(valueAt(change, keys.path.split('.'))).split('.')
    return [keys.from, keys.to].map((key) => ({ at: ['changes', index, ...key.split('.')], path }))
  })
