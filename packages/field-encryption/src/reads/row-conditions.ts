import { isWithin, type RowCall } from '@goosetrail/core/internal'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { conditionsOf } from './conditions.js'
import { dotted } from './reshape.js'

/** Conditions that hold together with another one, by their dotted paths. */
export type SiblingConditions = ReadonlyMap<string, unknown>

/** Told of each dotted path of a row that a call compares with a value. */
type OnPath = (path: string, beside: SiblingConditions) => void

/** Gives the path in a row for a name that a pipeline or an update has introduced, or undefined if it has none. */
type Resolve = (path: string) => string | undefined

/** These do not look at a value, and so hold for its ciphertext too. */
const BLIND = /^\$(exists|comment|options|text)$/
const COMPARISON = /^\$(eq|ne|gte?|lte?|n?in|cmp|strcasecmp|regex\w+|indexOf\w+)$/

const same: Resolve = (path) => path

function renaming(names: readonly (readonly [string, string | undefined])[], outer: Resolve): Resolve {
  return (path) => {
    const [name, source] = names.find(([each]) => each === '' || isWithin(path, each)) ?? []
    if (name === undefined) return outer(path)
    return source === undefined
      ? undefined
      : outer([source, path.slice((name && name.length + 1) || 0)].filter(Boolean).join('.'))
  }
}

/** The path that an expression such as `'$email'` refers to. */
const referenceIn = (value: unknown): string | undefined =>
  typeof value === 'string' ? /^\$(?:\$(?:ROOT|CURRENT)\.?|(?!\$))(.*)$/.exec(value)?.[1] : undefined

function inExpression(
  value: unknown,
  resolve: Resolve,
  beside: SiblingConditions,
  onPath: OnPath,
  compared = false,
): void {
  const reference = compared ? referenceIn(value) : undefined
  const path = reference && resolve(reference)
  if (path) onPath(path, beside)
  if (!isDoc(value) && !Array.isArray(value)) return
  for (const [key, inner] of Object.entries(value))
    if (key !== '$literal') inExpression(inner, resolve, beside, onPath, compared || COMPARISON.test(key))
}

/** Walks a filter, or the condition on the path `at`. Returns what holds for every match. */
function inFilter(
  condition: unknown,
  at: string,
  resolve: Resolve,
  outer: SiblingConditions,
  onPath: OnPath,
): SiblingConditions {
  const below = (key: string) => (key.startsWith('$') ? at : at ? `${at}.${key}` : key)
  if (Array.isArray(condition)) for (const each of condition) inFilter(each, at, resolve, outer, onPath)
  if (!isDoc(condition)) {
    const path = Array.isArray(condition) ? undefined : resolve(at)
    if (path) onPath(path, outer)
    return outer
  }
  const beside = new Map(outer)
  for (const [key, inner] of conditionsOf(condition))
    if (!key.startsWith('$')) beside.set(resolve(below(key)) ?? '', inner)
  for (const [key, inner] of Object.entries(condition)) {
    if (key === '$expr') inExpression(inner, resolve, beside, onPath)
    else if (!BLIND.test(key)) inFilter(inner, below(key), resolve, beside, onPath)
  }
  return beside
}

/** What a stage calls the paths that it is given. A value that it computes has no path. */
function afterStage(name: string, given: unknown, resolve: Resolve): Resolve {
  if (name === '$replaceRoot' || name === '$replaceWith') {
    const root = referenceIn(name === '$replaceRoot' ? Object(given).newRoot : given)
    return root === undefined ? resolve : renaming([['', root]], resolve)
  }
  if (!/^\$(project|set|addFields|group)$/.test(name) || !isDoc(given)) return resolve
  const carried = (value: unknown) =>
    isDoc(value) ? (value.$first ?? value.$last ?? value.$push ?? value.$addToSet) : value
  const made = dotted(given).filter(([, value]) => name !== '$project' || (value !== 1 && value !== true))
  return renaming(
    made.map(([path, value]) => [path, referenceIn(carried(value))]),
    resolve,
  )
}

function inPipeline(pipeline: unknown, input: Resolve, outer: SiblingConditions, onPath: OnPath): void {
  let [resolve, beside] = [input, outer]
  for (const [name, given] of [pipeline].flat().flatMap((stage) => Object.entries(stage ?? {}))) {
    if (name === '$match') beside = inFilter(given, '', resolve, beside, onPath)
    else if (name === '$geoNear') inFilter(Object(given).query, '', resolve, beside, onPath)
    else if (name === '$facet')
      for (const branch of Object.values(Object(given))) inPipeline(branch, resolve, beside, onPath)
    else if (!/^\$(lookup|graphLookup|unionWith)$/.test(name)) inExpression(given, resolve, beside, onPath)
    resolve = afterStage(name, given, resolve)
  }
}

/** Finds the paths that a call through a row model has conditions on. */
export function forEachComparedPath(
  { filter, update, projection, arrayFilters, pipeline }: RowCall,
  onPath: OnPath,
): void {
  const beside = inFilter(filter, '', same, new Map(), onPath)
  inPipeline(Array.isArray(update) ? update : pipeline, same, beside, onPath)
  const operators = (isDoc(update) ? update : {}) as Doc
  const matching = Object.entries(projection ?? {}).filter(([, value]) => isDoc(value) && value.$elemMatch)
  for (const each of [operators.$pull, operators.$pullAll, Object.fromEntries(matching)])
    inFilter(each, '', same, beside, onPath)

  // In `items.$[item].code`, an array filter's `item` stands for `items`.
  const paths = Object.entries(operators).flatMap(([key, value]) =>
    key.startsWith('$') ? Object.keys(value ?? {}) : key,
  )
  const elements = paths.flatMap((path) =>
    [...path.matchAll(/\.\$\[(\w+)\]/g)].map(({ 1: name = '', index }) => [name, path.slice(0, index)] as const),
  )
  inFilter(arrayFilters, '', renaming(elements, same), beside, onPath)
}
