import type { SchemaType } from 'mongoose'
import { matcherOf } from '../../1-values/paths/match-paths.js'
import type { PatternNode } from '../../1-values/paths/match-state.js'
import type { Target } from '../../2-contract/target.js'
import type { SchemaInternals } from '../internals/internals.js'
import { mapValueOf, optionOf, partsOf, subschemasOf } from './walk-schema.js'

/** A type that is declared below some value of a document, with the keys that lead from that value to it. */
interface Declared {
  readonly keys: readonly string[]
  readonly type: SchemaType
}

const ANY_KEY = '$*'

const isUnrecorded = (type: SchemaType): boolean =>
  optionOf(type, 'trail') === false || partsOf(type).some(isUnrecorded)

const declaredIn = ({ paths }: SchemaInternals): Declared[] =>
  Object.entries(paths).flatMap(([path, type]) => (path.includes(ANY_KEY) ? [] : { keys: path.split('.'), type }))

function declaredBelow(type: SchemaType): Declared[] {
  const value = mapValueOf(type)
  if (value) return [{ keys: [ANY_KEY], type: value }]
  if (type.schema) return subschemasOf(type).flatMap(declaredIn)
  const below = partsOf(type).flatMap(declaredBelow)
  // A named key reaches through an array by itself, but a wildcard would be used up by the position.
  const needsPosition = ({ keys }: Declared) => type.instance === 'Array' && keys[0] === ANY_KEY
  return below.map((each) => (needsPosition(each) ? { ...each, keys: [ANY_KEY, ...each.keys] } : each))
}

/** The dotted path of each type with `trail: false`. A type that several paths share is listed under the first. */
function* patternsOf(declared: readonly Declared[], seen = new Set<SchemaType>(), prefix = ''): Generator<string> {
  for (const { keys, type } of declared) {
    const path = prefix + keys.join('.')
    if (isUnrecorded(type)) yield path
    else if (!seen.has(type)) yield* patternsOf(declaredBelow(type), seen.add(type), `${path}.`)
  }
}

const leadsToUnrecorded = (declared: Declared) => !patternsOf([declared]).next().done

const isSame = (a: readonly Declared[], b: readonly Declared[]) =>
  a.length === b.length && a.every(({ type, keys }, at) => b[at]?.type === type && b[at].keys.length === keys.length)

/** Equal declarations share one node, so that the tree of a schema that holds itself reaches to any depth. */
function treeOf(all: readonly Declared[], known: [Declared[], PatternNode][]): PatternNode {
  const isFirst = ({ type, keys }: Declared, at: number) =>
    all.findIndex((other) => other.type === type && other.keys.length === keys.length) === at
  const declared = all.filter(isFirst).filter(leadsToUnrecorded)
  const [, made] = known.find(([others]) => isSame(others, declared)) ?? []
  if (made) return made
  const node: PatternNode = { keys: new Map(), crossesArrays: true }
  known.push([declared, node])
  for (const key of new Set(declared.map(({ keys }) => keys[0] as string))) {
    const here = declared.filter(({ keys }) => keys[0] === key)
    const below = here.flatMap(({ keys, type }) =>
      keys.length > 1 ? { keys: keys.slice(1), type } : declaredBelow(type),
    )
    const ends = here.some(({ keys, type }) => keys.length === 1 && isUnrecorded(type))
    const child = ends ? { keys: new Map(), crossesArrays: true, end: true } : treeOf(below, known)
    if (key === ANY_KEY) node.anyKey = child
    else node.keys.set(key, child)
  }
  return node
}

/** Matches the paths that have `trail: false` in any of these schemas. */
export function unrecordedOf(schemas: readonly SchemaInternals[]): Target['unrecorded'] {
  const declared = schemas.flatMap(declaredIn)
  const patterns = [...new Set(patternsOf(declared))]
  return Object.assign(matcherOf(patterns.length > 0 ? [treeOf(declared, [])] : []), { patterns })
}
