import { type Doc, narrow, type Shortcut, type Target, type Write, withPath } from '@goosetrail/core/kit'
import type { FieldStamp } from '../stamp.js'
import { stampFields } from '../stamp-fields.js'
import { type WrittenPath, writtenPaths } from '../written-paths.js'
import { isPlainEdit } from './changes-field.js'
import { type ConditionalStamp, conditionsOf, guessAll, isSave } from './conditions.js'
import { gaveUp, pipelineFor } from './pipeline.js'

type Insert = Extract<Write, { kind: 'insert' }>
type Update = Extract<Write, { kind: 'update' }>

function stampedInsert(target: Target, fields: readonly FieldStamp[], write: Insert, { document }: Insert): Shortcut {
  const written = { write, at: write.at, before: null, after: document, current: document }
  const amendment = stampFields(written, fields, target.untracked)
  let stamped: unknown = write.document
  for (const path of Object.keys(amendment).sort()) stamped = withPath(stamped, path.split('.'), amendment[path])
  return { write: { ...write, document: stamped as Doc }, amendment }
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

/** A save's filter has an `_id`, so a further condition cannot make it pick another document. */
function asGuardedSave(write: Update, paths: readonly WrittenPath[], stamps: ConditionalStamp[]): Shortcut | undefined {
  const guess = guessAll(paths, stamps, write.at)
  if (!guess) return undefined
  const update = write.update as Doc
  const filter = narrow(write.filter, { $expr: guess.condition })
  const $set = { ...(update.$set as Doc), ...guess.fields }
  return { write: { ...write, filter, update: { ...update, $set } }, amendment: guess.fields, guarded: true }
}

/** A write that stores its own stamps in one round trip, if the result is sure to be that of a captured write. */
export function shortcut(target: Target, fields: readonly FieldStamp[], write: Write, plain: Write) {
  if (write.kind === 'insert') return stampedInsert(target, fields, write, plain as Insert)
  if (write.kind !== 'update' || write.options.upsert || Array.isArray(write.update)) return undefined
  const paths = writtenPaths(write)
  const plainPaths = write.update === (plain as Update).update ? paths : writtenPaths(plain)
  const stamps = conditionsOf(target, fields, paths, plainPaths)
  if (!stamps?.length) return undefined
  return asPipeline(write, paths, stamps) ?? (isSave(write) ? asGuardedSave(write, paths, stamps) : undefined)
}
