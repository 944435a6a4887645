import { type Doc, equal, narrow, type Shortcut, type Target, type Write, withPath } from '@goosetrail/core/kit'
import { type FieldStamp, stampKeys, startsWith } from '../stamp.js'
import { stampFields } from '../stamp-fields.js'
import { reaches, type WrittenPath, writtenPaths } from '../written-paths.js'
import { changesField, isPlainEdit } from './changes-field.js'
import { type ConditionalStamp, gaveUp, pipelineFor } from './pipeline.js'

type Insert = Extract<Write, { kind: 'insert' }>
type Update = Extract<Write, { kind: 'update' }>

const overlap = (a: readonly string[], b: readonly string[]) => startsWith(a, b) || startsWith(b, a)
const isSave = ({ source }: Write) => Boolean(source.document) && !source.query

function stampedInsert(target: Target, fields: readonly FieldStamp[], write: Insert, { document }: Insert): Shortcut {
  const moment = { write, at: write.at, before: null, after: document, current: document }
  const amendment = stampFields(moment, fields, target.untracked)
  let stamped: unknown = write.document
  for (const path of Object.keys(amendment).sort()) stamped = withPath(stamped, path.split('.'), amendment[path])
  return { write: { ...write, document: stamped as Doc }, amendment }
}

/** The stamps that an update can move, each with its condition. Undefined if the server cannot judge one of them. */
function conditionsOf(
  target: Target,
  fields: readonly FieldStamp[],
  paths: readonly WrittenPath[],
  plainPaths: readonly WrittenPath[],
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

/** Lets the server compare each value with the one that it replaces. */
function asPipeline(write: Update, paths: readonly WrittenPath[], stamps: ConditionalStamp[]): Shortcut | undefined {
  const { arrayFilters, session } = write.options
  const pipeline = !arrayFilters && paths.every(isPlainEdit) ? pipelineFor(paths, stamps, write.at) : undefined
  if (!pipeline || (pipeline.mayGiveUp && session?.inTransaction())) return undefined
  return {
    write: { ...write, update: pipeline.update },
    ...(pipeline.mayGiveUp && { gaveUp }),
    ...(isSave(write) && { readBack: stamps.map(({ keys }) => keys.join('.')) }),
  }
}

/**
 * A save sends what it takes to have changed, so it stamps all of that, on condition that it is right.
 * Its filter has an `_id`, so the condition cannot make it pick another document.
 */
function asGuardedSave(write: Update, paths: readonly WrittenPath[], stamps: ConditionalStamp[]): Shortcut | undefined {
  if (stamps.some((stamp) => paths.some(({ keys }) => overlap(keys, stamp.keys)))) return undefined
  const update = write.update as Doc
  const amendment = Object.fromEntries(stamps.map(({ keys }) => [keys.join('.'), write.at]))
  const filter = narrow(write.filter, { $expr: { $and: stamps.map(({ changed }) => changed) } })
  return {
    write: { ...write, filter, update: { ...update, $set: { ...(update.$set as Doc), ...amendment } } },
    amendment,
    guarded: true,
  }
}

/** A write that stores its own stamps in one round trip, if there is one that stores just what capture would. */
export function shortcut(
  target: Target,
  fields: readonly FieldStamp[],
  write: Write,
  plain: Write,
): Shortcut | undefined {
  if (write.kind === 'insert') return stampedInsert(target, fields, write, plain as Insert)
  if (write.kind !== 'update' || write.options.upsert || Array.isArray(write.update)) return undefined
  const paths = writtenPaths(write)
  const stamps = conditionsOf(
    target,
    fields,
    paths,
    write.update === (plain as Update).update ? paths : writtenPaths(plain),
  )
  if (!stamps?.length) return undefined
  return asPipeline(write, paths, stamps) ?? (isSave(write) ? asGuardedSave(write, paths, stamps) : undefined)
}
