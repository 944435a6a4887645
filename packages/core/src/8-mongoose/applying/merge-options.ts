import type { Doc } from '../../1-values/doc.js'

/** The lists that keep data out of rows. No application may shorten another's. */
export const PROTECTING_LISTS = ['excludes', 'redact', 'omitPaths', 'fieldsNotToTrack']

const isOptions = (value: unknown): value is Doc => typeof value === 'object' && value !== null && !Array.isArray(value)

/** `later` laid over `earlier`, member by member. Members that are named in `lists` add up. */
export function mergeOptions(earlier: unknown, later: unknown, lists: readonly string[]): unknown {
  if (later === undefined || later === null) return earlier
  if (!isOptions(earlier) || !isOptions(later)) return later
  const merged = { ...earlier }
  for (const [name, value] of Object.entries(later)) {
    const known = merged[name]
    if (value === undefined) continue
    if (!lists.includes(name) || !known || known === value) merged[name] = value
    else if (value !== null) merged[name] = [...new Set([known, value].flat())]
  }
  return merged
}

/** Those members of the options that are named, or with `named` false all the others. */
export const pickOptions = (options: unknown, names: readonly string[], named = true): Doc =>
  Object.fromEntries(Object.entries(options ?? {}).filter(([name]) => names.includes(name) === named))
