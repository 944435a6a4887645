import { bsonType, childOf, type Doc, isDoc } from '@goosetrail/core/kit'
import type { WrittenPath } from '../written-paths.js'
import { valueAfter } from './changes-field.js'
import type { ConditionalStamp } from './conditions.js'
import { type Expression, hasType, reference, stored, when } from './expressions.js'

/** A path in the tree of what an update writes. */
interface PathNode {
  readonly children: Map<string, PathNode>
  /** What is written here, by an edit of this path or of one above it. Undefined inside it stands for a removal. */
  written?: { readonly value: unknown; readonly named: boolean }
  /** Whether a `$set` goes through here, which creates a missing object and fails on anything else. */
  creates?: boolean
  changed?: Expression
}

const MARKER = 'modifiedAt met a value that is no object'
const CONVERSION_FAILED = 241
// A command has limits of depth and size, and a pipeline adds to both.
const MOST_LEVELS = 8
const MOST_NESTED_REMOVALS = 16
const MOST_CHARACTERS = 1024 * 1024

/** Whether the pipeline stopped at a document where `$set` itself would have failed. */
export const gaveUp = (error: unknown): boolean =>
  error instanceof Error && Object(error).code === CONVERSION_FAILED && error.message.includes(MARKER)

/** Roughly a value's size. Infinite if a pipeline would store it otherwise than `$set` does. */
function weightOf(value: unknown): number {
  if (typeof value === 'string') return value.length
  if (bsonType(value) === 'Binary') return (value as { position: number }).position
  if (bsonType(value) === 'Timestamp') return Number.POSITIVE_INFINITY
  if (!isDoc(value) && !Array.isArray(value)) return 8
  let weight = 0
  for (const [key, child] of Object.entries(value))
    weight += key[0] === '$' ? Number.POSITIVE_INFINITY : key.length + weightOf(child)
  return weight
}

const childNode = ({ children }: PathNode, key: string) =>
  children.get(key) ?? (children.set(key, { children: new Map() }).get(key) as PathNode)

/** False if the edit overlaps another, which the server refuses. */
function addEdit(root: PathNode, edit: WrittenPath): boolean {
  const value = valueAfter(edit)
  let node = root
  for (const key of edit.keys) {
    if (node.written) return false
    node.creates ||= value !== undefined
    node = childNode(node, key)
  }
  if (node.written || node.children.size > 0) return false
  node.written = { value, named: true }
  return true
}

/** False if the update removes the stamp, or writes inside it. */
function addStamp(root: PathNode, { keys, changed }: ConditionalStamp): boolean {
  let node = root
  for (const key of keys) {
    const { written } = node
    // The edit removes the object that holds the stamp, and so the stamp too.
    if (written && !isDoc(written.value)) return true
    node = childNode(node, key)
    if (written) node.written = { value: childOf(written.value, key), named: false }
  }
  node.changed = changed
  return node.children.size === 0 && !isRemoved(node)
}

const isRemoved = ({ written }: PathNode) => Boolean(written?.named) && written?.value === undefined

function expressionOf(node: PathNode, keys: readonly string[], at: Date): Expression {
  const { written, changed } = node
  const literal = written?.value === undefined ? '$$REMOVE' : { $literal: written.value }
  if (changed) return when(changed, at, written?.named ? literal : stored(keys))
  if (written && node.children.size === 0) return literal

  const members = membersOf(node, keys, at)
  if (written) return { $mergeObjects: [literal, members] }
  const old = reference(keys)
  const removed = [...node.children].filter(([, child]) => isRemoved(child))
  const rest = removed.reduce<Expression>((input, [field]) => ({ $unsetField: { field, input } }), old)
  const merged = { $mergeObjects: [rest, members] }
  if (!node.creates) return when(hasType(old, 'object'), merged, old)
  // The failing conversion reads the document, so that the server does not try it while it optimises.
  return when(hasType(old, 'object', 'missing'), merged, { $toInt: { $concat: [MARKER, { $type: old }] } })
}

const membersOf = (node: PathNode, keys: readonly string[], at: Date): Doc =>
  Object.fromEntries([...node.children].map(([key, child]) => [key, expressionOf(child, [...keys, key], at)]))

// The server adds new fields in the order of their names.
const inOrder = <Item extends { keys: readonly string[] }>(items: readonly Item[]) =>
  items.toSorted((a, b) => (a.keys.join('\0') < b.keys.join('\0') ? -1 : 1))

/** A pipeline that does what these plain edits do, and moves the stamps. Undefined if that cannot be promised. */
export function pipelineFor(edits: readonly WrittenPath[], stamps: readonly ConditionalStamp[], at: Date) {
  const nested = edits.filter(({ keys }) => keys.length > 1)
  if (edits.some(({ keys }) => keys[0] === '_id' || keys.length > MOST_LEVELS)) return undefined
  if (nested.filter(({ operator }) => operator === '$unset').length > MOST_NESTED_REMOVALS) return undefined
  if (weightOf(edits.map(valueAfter)) > MOST_CHARACTERS) return undefined

  const root: PathNode = { children: new Map() }
  if (!inOrder(edits).every((edit) => addEdit(root, edit))) return undefined
  if (!inOrder(stamps).every((stamp) => addStamp(root, stamp))) return undefined
  return {
    update: [{ $set: membersOf(root, [], at) }],
    mayGiveUp: nested.some(({ operator }) => operator === '$set'),
  }
}
