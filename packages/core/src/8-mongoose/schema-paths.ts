import type { SchemaType } from 'mongoose'
import { matcherOf } from '../1-values/paths/match-paths.js'
import type { PatternNode } from '../1-values/paths/match-state.js'
import type { SchemaPaths } from '../2-contract/plugin-set.js'
import type { Target } from '../2-contract/target.js'
import type { SchemaInternals } from './internals.js'
import { elementOf, fieldsOf, type Subdocument, subdocumentsOf, subschemasOf, variantsOf } from './walk-schema.js'

/** The fields that Mongoose moves by itself. */
function untrackedOf(schema: SchemaInternals): string[] {
  const own = [schema.options.versionKey, schema.$timestamps?.createdAt, schema.$timestamps?.updatedAt]
  const isStamped = (child: SchemaInternals) => child.$timestamps?.updatedAt
  const holdsStamps = ({ schema: child }: Subdocument) =>
    [...subdocumentsOf(child)].some((each) => isStamped(each.schema))
  const inner = [...subdocumentsOf(schema, holdsStamps)].flatMap(({ path, schema: child, repeats }) =>
    isStamped(child) && !repeats ? `${path}.${isStamped(child)}` : [],
  )
  return [...new Set([...own.filter((path) => typeof path === 'string'), ...inner])]
}

/** Whether a path has `trail: false`, on itself or on the elements of its array. */
export function isUnrecorded(type: SchemaType | undefined): boolean {
  return type !== undefined && (type.options?.trail === false || isUnrecorded(elementOf(type)))
}

const holdsUnrecorded = (schema: SchemaInternals) => [...fieldsOf(schema)].some(({ type }) => isUnrecorded(type))

/** One tree for each set of schemas that a place can have, so that a schema that holds itself is covered at any depth. */
function treeOf(schemas: readonly SchemaInternals[], known: [readonly SchemaInternals[], PatternNode][]): PatternNode {
  const isSame = (others: readonly SchemaInternals[]) =>
    others.length === schemas.length && others.every((other) => schemas.includes(other))
  const [, made] = known.find(([others]) => isSame(others)) ?? []
  if (made) return made
  const newNode = (): PatternNode => ({ keys: new Map(), crossesArrays: true })
  const root = newNode()
  known.push([schemas, root])
  const childOf = (node: PatternNode, key: string) => (key === '$*' ? node.anyKey : node.keys.get(key))
  const setChild = (node: PatternNode, key: string, child: PatternNode) => {
    if (key === '$*') node.anyKey = child
    else node.keys.set(key, child)
    return child
  }

  for (const path of new Set(schemas.flatMap(({ paths }) => Object.keys(paths)))) {
    const types = schemas.flatMap(({ paths }) => (Object.hasOwn(paths, path) ? (paths[path] as SchemaType) : []))
    const inner = [...new Set(types.flatMap(subschemasOf))].filter(holdsUnrecorded)
    const ends = types.some(isUnrecorded)
    if (!ends && inner.length === 0) continue
    const keys = path.split('.')
    const parent = keys.slice(0, -1).reduce((node, key) => childOf(node, key) ?? setChild(node, key, newNode()), root)
    setChild(parent, keys.at(-1) as string, ends ? { ...newNode(), end: true } : treeOf(inner, known))
  }
  return root
}

function unrecordedOf(schemas: readonly SchemaInternals[]): Target['unrecorded'] {
  const patterns = schemas
    .flatMap((schema) => [...fieldsOf(schema)])
    .filter(({ type }) => isUnrecorded(type))
    .map(({ path }) => path)
  const trees = patterns.length > 0 ? [treeOf(schemas, [])] : []
  return Object.assign(matcherOf(trees), { patterns: [...new Set(patterns)] })
}

/** What a model's schema says of its paths. A path that one discriminator leaves unrecorded is so for all of them. */
export function schemaPathsOf(own: SchemaInternals): SchemaPaths {
  const family = own._baseSchema ?? own
  let known: { variants: number; matcher: Target['unrecorded'] } | undefined
  function unrecorded() {
    const variants = family.discriminators ? Object.keys(family.discriminators).length : 0
    // A discriminator attaches before Mongoose lists it in its base, so its own schema is named too.
    if (known?.variants !== variants)
      known = { variants, matcher: unrecordedOf([...new Set([...variantsOf(family), own])]) }
    return known.matcher
  }
  return { untracked: untrackedOf(own), unrecorded }
}
