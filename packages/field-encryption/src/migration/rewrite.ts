import { type Doc, equal, type Image, isDoc, narrow, type SideCollection, setOwn } from '@goosetrail/core/kit'
import { envelopeOf } from '../format/stored-value.js'
import type { OnValue, ValueScanner } from './value-scanner.js'

export interface Statement {
  readonly filter: Doc
  readonly update: Doc
}

/** Matches while a path holds this value. Undefined if JavaScript may not spell the value as the server does. */
function unchanged(value: unknown): Doc | undefined {
  if (value === undefined) return { $exists: false }
  if (value === null) return { $type: 'null' }
  return (isDoc(value) || Array.isArray(value)) && !envelopeOf(value) ? undefined : { $eq: value }
}

/**
 * The update that brings a document to the active key, or undefined if it is there. It goes past every plugin, so it
 * adds no history, and it only matches while the values that it replaces are still stored.
 */
export function statementFor(scanner: ValueScanner, image: Image, onValue: OnValue): Statement | undefined {
  const { target } = scanner
  const [$set, $unset, filter] = [{}, {}, { _id: { $eq: image.id } }] as [Doc, Doc, Doc]
  let needsWhole = false
  for (const { holder, from, to } of scanner.replacements(image.stored, onValue)) {
    for (const [key, value] of Object.entries(to)) {
      const path = [...holder, key].join('.')
      if (value !== undefined) setOwn($set, path, value)
      else if (from[key] !== undefined) setOwn($unset, path, 1)
      const guard = unchanged(from[key])
      // The guard on the whole document leaves out what it cannot compare, but any live write would have encrypted it.
      setOwn(filter, path, guard ?? { $exists: true, $not: { $type: 'binData' } })
      if (!guard) filter[`${path}.c`] = { $not: { $type: 'binData' } }
      // An array's elements may have moved, and two plain values may be equal.
      needsWhole ||= !guard || holder.some((each) => typeof each === 'number')
    }
  }
  for (const [key, value] of Object.entries(scanner.inlineHistory(image.stored, onValue))) {
    if (equal(value, image.stored[key])) continue
    setOwn($set, key, value)
    needsWhole = true
  }
  if (Object.keys($set).length + Object.keys($unset).length === 0) return undefined
  return { filter: needsWhole ? narrow(target.guard(image), filter) : filter, update: { $set, $unset } }
}

/** Brings a row to the active key, and says whether that changed it. */
export async function rewriteRow(
  scanner: ValueScanner,
  side: SideCollection,
  first: Doc,
  onValue: OnValue,
): Promise<boolean> {
  const pin = { _id: { $eq: first._id } }
  for (let row: Doc | undefined = first; row; ) {
    const renewed = scanner.row(side, row, row === first ? onValue : () => {})
    if (equal(renewed, row)) return false
    const isSmall = scanner.target.bson.calculateObjectSize(row) < 1024 * 1024
    if (isSmall && (await side.replace({ ...pin, $expr: { $eq: ['$$ROOT', { $literal: row }] } }, renewed))) return true

    let now: Doc | undefined
    for await (const each of side.find(pin)) now = each
    // A row that is split, or that JavaScript cannot spell exactly, never matches itself.
    if (now && equal(now, row)) return side.replace(pin, renewed)
    row = now
  }
  return false
}
