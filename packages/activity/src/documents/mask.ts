import { type Engine, isWithin, schemaInternals } from '@goosetrail/core/internal'
import { isDoc, mapChildren, type Path } from '@goosetrail/core/kit'
import { actorIdOf } from '../feed/actor-id.js'
import type { ActivityChange } from '../feed/field-changes.js'
import { withoutPositions } from '../feed/field-name.js'
import type { RecordedCollection } from '../recorded-collections.js'
import { relationToRedacted } from './redacted-paths.js'
import { closest, type Relation, relationToUnselected } from './unselected-paths.js'

/** Hides the encrypted, redacted and `select: false` values of one collection. That such a field has changed stays visible. */
export interface Mask {
  /** False if the collection has nothing to mask. */
  readonly hidesAny: boolean
  /** The masked path that this one is, or lies inside. The keys inside a masked value are as secret as the value. */
  rootOf(path: Path): Path | undefined
  /** A dotted field's name, cut off where a masked value begins. */
  field(field: string): string
  /** A value at a path, by default a whole document, with the placeholder for each masked part. */
  value(value: unknown, path?: Path): unknown
  /** An actor without the other fields of an object that has an `_id`. */
  actor(actor: unknown): unknown
  /** The changes with their values masked. All changes inside one masked value become one. */
  changes(changes: readonly ActivityChange[]): ActivityChange[]
}

/** For a reader who may see every value. */
export const NO_MASK: Mask = {
  hidesAny: false,
  rootOf: () => undefined,
  field: (field) => field,
  value: (value) => value,
  actor: (actor) => actor,
  changes: (changes) => [...changes],
}

const nameOf = (path: Path) => path.filter((key) => typeof key === 'string').join('.')

export function maskOf(collection: RecordedCollection, placeholder: unknown = '[masked]'): Mask {
  const { members, sources } = collection
  const known = new Map<string, Relation>()
  const redacted = members.flatMap(({ histories }) => histories.flatMap((history) => history.redacted?.() ?? []))
  // Soft delete copies the actor into the document, whole if that field takes objects.
  const actorPaths = members.flatMap(({ trash }) => trash?.actorPath ?? [])
  function relationOf(path: Path): Relation {
    const name = path.join('.')
    if (actorPaths.some((each) => name.startsWith(`${each}.`) && !isWithin(name, `${each}._id`))) return 'inside'
    // An inline history holds the old values of other fields, under keys of its own.
    if (path.length > 0 && sources.some(({ inlineField }) => inlineField === path.join('.'))) return 'inside'
    const inlineBelow = sources.some(({ inlineField }) => inlineField?.startsWith(`${path.join('.')}.`))
    const relations = members.flatMap(({ model, target }): Relation[] => [
      target.isSecret(path) ? 'inside' : (target as unknown as Engine).plugins.touchesSecret(path) ? 'above' : 'apart',
      relationToUnselected(schemaInternals(model.schema), path),
    ])
    return closest([
      ...relations,
      ...redacted.map((each) => relationToRedacted(each, path)),
      path.length === 0 || inlineBelow ? 'above' : 'apart',
    ])
  }
  function relation(path: Path): Relation {
    const key = JSON.stringify(path)
    if (known.size > 10_000) known.clear()
    if (!known.has(key)) known.set(key, relationOf(path))
    return known.get(key) as Relation
  }

  function rootOf(path: Path): Path | undefined {
    const depth = path.findIndex((_, index) => relation(path.slice(0, index + 1)) === 'inside')
    return depth === -1 ? undefined : path.slice(0, depth + 1)
  }

  function value(given: unknown, path: Path = []): unknown {
    if (given === undefined) return undefined
    if (rootOf(path)) return placeholder
    if (relation(path) === 'apart' && actorPaths.includes(path.join('.'))) return actorIdOf(given)
    if (relation(path) === 'apart' || given === null) return given
    if (isDoc(given) || Array.isArray(given)) return mapChildren(given, (child, key) => value(child, [...path, key]))
    // Where an object belongs, text may be that object as a log has written it down.
    return placeholder
  }

  function changes(all: readonly ActivityChange[]): ActivityChange[] {
    const collapsed = new Set<string>()
    return all.flatMap((change): ActivityChange[] => {
      const path = change.path ?? change.field.split('.')
      const root = rootOf(path)
      if (!root || root.length === path.length) {
        // Without positions and keys of digits, a path cannot say which part of its value is masked.
        const isVague = !change.path && relation(path) === 'above'
        const shown = (each: unknown) => (isVague && each !== undefined ? placeholder : value(each, path))
        return [{ ...change, from: shown(change.from), to: shown(change.to) }]
      }
      const key = JSON.stringify(root)
      if (collapsed.has(key)) return []
      collapsed.add(key)
      return [{ field: nameOf(root), kind: 'edit', from: placeholder, to: placeholder, path: root }]
    })
  }

  function field(given: string): string {
    const keys = withoutPositions(collection, given).split('.')
    const root = rootOf(keys)
    return (root && root.length < keys.length ? root : rootOf(given.split('.')))?.join('.') ?? given
  }

  const hidesAny =
    redacted.some((each) => each.touches([])) ||
    sources.some(({ inlineField }) => inlineField) ||
    members.some(
      ({ model, target }) => target.hasSecrets || relationToUnselected(schemaInternals(model.schema), []) !== 'apart',
    )
  return { hidesAny, rootOf, value, changes, actor: actorIdOf, field }
}
