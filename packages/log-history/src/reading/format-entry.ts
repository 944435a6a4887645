import { isDoc } from '@goosetrail/core/kit'
import { jsonForm } from '../values/text.js'
import type { LogChange, LogEntry } from './entry.js'

const LONGEST = 80

const VERBS: Readonly<Record<string, string>> = {
  create: 'created',
  update: 'updated',
  delete: 'deleted',
  'soft-delete': 'soft-deleted',
  undelete: 'restored',
  disable: 'disabled',
  enable: 'enabled',
  rollback: 'rolled back',
  restore: 'brought back',
  archive: 'archived',
  undo: 'reverted',
}

const shortened = (text: string) => (text.length > LONGEST ? `${text.slice(0, LONGEST).toWellFormed()}…` : text)

function plain(value: unknown): string {
  const json = jsonForm(value)
  return shortened(typeof json === 'string' ? json : (JSON.stringify(json) ?? 'nothing'))
}

function quoted(value: unknown): string {
  const json = jsonForm(value)
  // logHistory keeps objects and ids as JSON text, which has its own quotes.
  return typeof json === 'string' && !/^(\{.*\}|\[.*\]|"[^"]*")$/s.test(json)
    ? JSON.stringify(plain(json))
    : plain(json)
}

function nameOf(actor: unknown): string {
  if (actor === null || actor === undefined) return 'someone'
  return plain(isDoc(actor) ? (actor.name ?? actor.username ?? actor.email ?? actor._id ?? actor.id ?? actor) : actor)
}

function describe({ field, kind, from, to }: LogChange): string {
  if (kind === 'edit') return `${field} from ${quoted(from)} to ${quoted(to)}`
  const value = kind === 'add' ? to : from
  return `${field} ${kind === 'add' ? 'added' : 'removed'}${value === null || value === undefined ? '' : ` ${quoted(value)}`}`
}

/** An entry as one line that a person can read. */
export function formatEntry({ at, actor, kind, intent = '', model, id, changes, reason }: LogEntry): string {
  const verb = Object.hasOwn(VERBS, intent) ? VERBS[intent] : VERBS[kind]
  const details = kind === 'update' && changes.length > 0 ? `: ${changes.map(describe).join('; ')}` : ''
  const line = `${at.toISOString()} ${nameOf(actor)} ${verb} ${model} ${plain(id)}${details}${reason ? ` (${reason})` : ''}`
  // A user's text must not be able to start a line of its own, steer a terminal, or turn the line around.
  return line.replace(
    /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
