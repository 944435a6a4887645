import type { Author, Entry, Json } from '../../src/shapes.js'

export const numberOf = (count: number): string => count.toLocaleString()

export const plural = (count: number, noun: string): string => `${numberOf(count)} ${noun}${count === 1 ? '' : 's'}`

export const isObject = (value: Json | undefined): value is { [key: string]: Json } =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export function textOf(value: Json): string {
  if (isObject(value) && typeof value.$cut === 'string' && Object.keys(value).length === 1) return `${value.$cut}…`
  return typeof value === 'string' ? value : JSON.stringify(value)
}

export const nameOf = ({ actor, actorName }: Author): string =>
  actorName ?? (actor === null ? 'Nobody named' : textOf(actor))

export const shortId = (id: string): string => (id.length > 12 ? `…${id.slice(-7)}` : id)

export const timeOf = (at: string): string =>
  new Date(at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' })

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const

export function durationOf(ms: number): string {
  const [unit, length] = UNITS.find(([, each]) => ms >= each) ?? ['second', 1000]
  return plural(Math.floor(ms / length), unit)
}

export function agoOf(at: string): string {
  const ms = Date.now() - Date.parse(at)
  if (Math.abs(ms) < 60_000) return 'just now'
  if (ms > 0 && ms < 7 * 86_400_000) return `${durationOf(ms)} ago`
  return new Date(at).toLocaleDateString(undefined, { dateStyle: 'medium' })
}

const BY_INTENT = new Map([
  ['soft-delete', 'trashed'],
  ['disable', 'disabled'],
  ['enable', 'enabled'],
  ['restore', 'restored'],
  ['undo', 'undone'],
  ['move', 'archived'],
  ['repair', 'repaired'],
])

export const deedOf = ({ kind, intent = '' }: Pick<Entry, 'kind' | 'intent'>): string =>
  BY_INTENT.get(intent) ?? { create: 'created', update: 'updated', delete: 'deleted' }[kind]
