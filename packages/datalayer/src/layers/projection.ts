import { isWithin } from '@goosetrail/core/internal'
import type { Document } from 'mongodb'
import { invalidArgument } from './arguments.js'

/** MongoDB's object, or a string of paths: `'name email'`, `'+name'`, `'-password'`. */
export type Projection = string | Document

export function projectionFrom(owner: string, projection: unknown): Document | undefined {
  if (typeof projection !== 'string') return (projection ?? undefined) as Document | undefined
  const included: string[] = []
  const excluded: string[] = []
  for (const word of projection.match(/\S+/g) ?? []) {
    const path = word.replace(/^[+-]/, '')
    if (path === '' || path.startsWith('$')) throw invalidArgument(owner, `\`${word}\` in the projection is no path.`)
    ;(word.startsWith('-') ? excluded : included).push(path)
  }
  if (included.length === 0) return Object.fromEntries(excluded.map((path) => [path, 0]))

  // MongoDB takes no mix of the two. Listing what to include already leaves out the rest.
  const kept = included.filter((path) => !excluded.some((other) => isWithin(path, other)))
  const inner = excluded.find((path) => kept.some((other) => isWithin(path, other)))
  const advice = 'List the parts to keep.'
  if (inner) throw invalidArgument(owner, `a projection cannot exclude \`${inner}\` and include its parent. ${advice}`)
  if (kept.length === 0) throw invalidArgument(owner, 'the projection excludes all that it includes.')
  return Object.fromEntries([...kept.map((path) => [path, 1]), ...(excluded.includes('_id') ? [['_id', 0]] : [])])
}
