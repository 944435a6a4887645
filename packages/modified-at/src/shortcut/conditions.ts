import { overlap } from '@goosetrail/core/internal'
import { equal, type Target, type Write } from '@goosetrail/core/kit'
import { type FieldStamp, stampKeys } from '../stamp.js'
import { reaches, type WrittenPath } from '../written-paths.js'
import { changesField, isPlainEdit } from './changes-field.js'
import type { Expression } from './expressions.js'

/** A stamp that moves if an expression says so. */
export interface ConditionalStamp {
  readonly keys: readonly string[]
  readonly changed: Expression
}

export const isSave = ({ source }: Write): boolean => Boolean(source.document) && !source.query

/** The stamps that an update can move, each with its condition. Undefined if the server cannot judge one of them. */
export function conditionsOf(
  target: Target,
  fields: readonly FieldStamp[],
  paths: readonly WrittenPath[],
  plainPaths = paths,
): ConditionalStamp[] | undefined {
  const stamps: ConditionalStamp[] = []
  for (const stamp of fields) {
    const touching = ({ keys }: WrittenPath) => reaches(stamp.watched, keys)
    const edits = plainPaths.filter(touching)
    if (edits.length === 0) continue
    if (!edits.every(isPlainEdit)) return undefined
    if (paths !== plainPaths && !equal(edits, paths.filter(touching))) return undefined
    const changed = changesField(target, stamp, edits)
    if (!changed) return undefined
    stamps.push({ keys: stampKeys(stamp), changed })
  }
  return stamps
}

/** Assumes that all these stamps move, with the condition for that. Undefined if the update overlaps one of them. */
export function guessAll(paths: readonly WrittenPath[], stamps: readonly ConditionalStamp[], at: Date) {
  if (stamps.some((stamp) => paths.some(({ keys }) => overlap(keys.join('.'), stamp.keys.join('.'))))) return undefined
  return {
    fields: Object.fromEntries(stamps.map(({ keys }) => [keys.join('.'), at])),
    condition: { $and: stamps.map(({ changed }) => changed) },
  }
}
