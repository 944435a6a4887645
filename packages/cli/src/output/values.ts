import { bsonType, isDoc } from '@goosetrail/core/kit'
import { escapeControls } from './text.js'

/** JSON would turn these into null, `{}` or their inner fields, or refuse them. */
function needsText(value: unknown): boolean {
  if (typeof value === 'number') return !Number.isFinite(value)
  return typeof value === 'bigint' || value instanceof RegExp || ['Long', 'Decimal128'].includes(bsonType(value) ?? '')
}

function replacer(this: Record<string, unknown>, key: string, converted: unknown): unknown {
  const value = this[key]
  if (needsText(value)) return String(value)
  return value instanceof Uint8Array ? Buffer.from(value).toString('base64') : converted
}

export const toJson = (value: unknown): string => escapeControls(JSON.stringify(value ?? null, replacer))

/** A stored value on one line. Only strings are quoted, so that `"1"` and `1` look different. */
export function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(', ')}]`
  if (isDoc(value)) {
    const fields = Object.entries(value).map(([key, inner]) => `${key}: ${formatValue(inner)}`)
    return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}'
  }
  const json = JSON.stringify(value ?? null, replacer)
  return typeof value !== 'string' && json.startsWith('"') ? JSON.parse(json) : json
}

/** An id or an actor, as it would be typed into a command. */
export const formatName = (value: unknown): string =>
  typeof value === 'string' ? value : isDoc(value) ? toJson(value) : formatValue(value)
