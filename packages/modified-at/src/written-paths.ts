import type { PathMatcher } from '@goosetrail/core'
import { type Doc, isDoc, type Update, type Write } from '@goosetrail/core/kit'
import { EACH } from './stamp.js'

/** A path that an update writes to. With no keys, it is the whole document. */
export interface WrittenPath {
  readonly operator: string
  readonly keys: readonly string[]
  readonly operand?: unknown
}

const WHOLE: WrittenPath = { operator: '$replaceWith', keys: [] }
const POSITION = /^(\d+|\$(\[\w*\])?)$/

const pathsIn = (operator: string, operands: unknown): WrittenPath[] =>
  isDoc(operands)
    ? Object.entries(operands).map(([path, operand]) => ({ operator, keys: path.split('.'), operand }))
    : [WHOLE]

const named = (operator: string, paths: unknown[]): WrittenPath[] =>
  paths.map((path) => ({ operator, keys: String(path).split('.') }))

function ofStage(stage: Doc): WrittenPath[] {
  return Object.entries(stage).flatMap(([name, operands]) => {
    if (name === '$set' || name === '$addFields') return pathsIn(name, operands)
    if (name === '$unset') return named(name, [operands].flat())
    return name === '$project' ? [WHOLE, ...pathsIn(name, operands)] : [WHOLE]
  })
}

function ofUpdate(update: Update, upsert: boolean): WrittenPath[] {
  if (Array.isArray(update)) return update.flatMap((stage) => (isDoc(stage) ? ofStage(stage) : [WHOLE]))
  return Object.entries(update).flatMap(([operator, operands]) => {
    if (operator === '$setOnInsert' && !upsert) return []
    const paths = pathsIn(operator, operands)
    return operator === '$rename' && isDoc(operands) ? [...paths, ...named(operator, Object.values(operands))] : paths
  })
}

/** The paths that a write's update names. Any other write is to the whole document. */
export const writtenPaths = (write: Write): WrittenPath[] =>
  write.kind === 'update' ? ofUpdate(write.update, Boolean(write.options.upsert)) : [WHOLE]

/** Keys with `EACH` in place of whatever could be a position in an array. */
export const shapeOf = (keys: readonly string[]): string[] => keys.map((key) => (POSITION.test(key) ? EACH : key))

// The server also reads '01' as a position, which the matcher does not.
export const reaches = (watched: PathMatcher, keys: readonly string[]): boolean =>
  watched.touches(keys) || (keys.some((key) => key[0] === '0') && watched.touches(shapeOf(keys)))

/** Whether a write can change a watched value. */
export function touches(watched: PathMatcher, write: Write): boolean {
  if (writtenPaths(write).some(({ keys }) => reaches(watched, keys))) return true
  if (write.kind !== 'update' || !write.options.upsert) return false
  // The document that an upsert inserts also has the values of its filter.
  return ['_id', ...Object.keys(write.filter)].some((path) => path[0] === '$' || reaches(watched, path.split('.')))
}
