const pad = (value: number, length = 2) => String(value).padStart(length, '0')

/** A moment in the local time zone, with its offset: `2025-01-02 10:00:00 +0100`. The commands read this form too. */
export function formatDate(date: Date): string {
  const ahead = -Math.round(date.getTimezoneOffset())
  const offset = `${ahead < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(ahead) / 60))}${pad(Math.abs(ahead) % 60)}`
  const day = `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`
  return `${day} ${[date.getHours(), date.getMinutes(), date.getSeconds()].map((part) => pad(part)).join(':')} ${offset}`
}

export const timeZone = (): string => new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC'

/** A moment that the user has named, with all that they need to see whether it was understood. */
export function formatMoment(date: Date): string {
  const weekday = date.toLocaleDateString('en-US', { weekday: 'short' })
  return `${weekday} ${formatDate(date)} (${timeZone()})${date.getTime() > Date.now() ? ', which is in the future' : ''}`
}

export function formatDuration(ms: number): string {
  const seconds = Math.round(ms / 1000)
  if (seconds < 60) return `${seconds}s`
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m ${pad(seconds % 60)}s`
  return `${Math.floor(seconds / 3600)}h ${pad(Math.floor(seconds / 60) % 60)}m`
}
