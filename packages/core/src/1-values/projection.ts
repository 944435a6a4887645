import { type Doc, isDoc, setOwn } from './doc.js'

type Tree = Map<string, Tree | true>

export const wantsAfter = (options: Readonly<Doc>): boolean => options.returnDocument === 'after'

function includes(value: unknown): boolean {
  if (!isDoc(value)) return value !== 0 && value !== false
  return Object.entries(value).some(
    ([key, inner]) => key !== '$slice' && key !== '$meta' && (key[0] === '$' || includes(inner)),
  )
}

function isInclusion(projection: Doc): boolean {
  const others = Object.keys(projection).filter((path) => path !== '_id')
  if (others.some((path) => includes(projection[path]))) return true
  return (
    '_id' in projection &&
    includes(projection._id) &&
    others.every((path) => isDoc(projection[path]) && '$meta' in projection[path])
  )
}

/** A projection that also leaves out the hidden field. One that lists what to include already does. */
export function hiding(field: string, projection: Doc | null | undefined): Doc {
  if (!projection) return { [field]: 0 }
  return Array.isArray(projection) || isInclusion(projection) ? projection : { ...projection, [field]: 0 }
}

/** Whether a projection is more than a valid list of paths to include or to exclude. */
export function needsServer(projection: Doc | null | undefined): boolean {
  if (!projection) return false
  const paths = Object.keys(projection)
  const plain = (path: string) => /^(number|boolean)$/.test(typeof projection[path]) && !/\$|(^|\.)(\.|$)/.test(path)
  const ways = new Set(paths.filter((path) => path !== '_id').map((path) => Boolean(projection[path])))
  return (
    !paths.every(plain) || ways.size > 1 || paths.some((path) => paths.some((other) => other.startsWith(`${path}.`)))
  )
}

function apply(value: unknown, tree: Tree, including: boolean): unknown {
  if (Array.isArray(value))
    return value.map((item) => apply(item, tree, including)).filter((item) => item !== undefined)
  if (!isDoc(value)) return including ? undefined : value
  const result: Doc = {}
  for (const [key, child] of Object.entries(value)) {
    const branch = tree.get(key)
    const kept =
      branch instanceof Map ? apply(child, branch, including) : Boolean(branch) === including ? child : undefined
    if (kept !== undefined) setOwn(result, key, kept)
  }
  return result
}

/** Applies a projection that does not need the server. */
export function project(doc: Doc, projection: Doc | null | undefined): Doc {
  if (!projection) return doc
  const including = isInclusion(projection)
  const namesId = Object.keys(projection).some((path) => path.startsWith('_id.'))
  const root: Tree = new Map()
  for (const [path, value] of Object.entries(namesId ? projection : { _id: 1, ...projection })) {
    if (Boolean(value) !== including) continue
    const keys = path.split('.')
    let tree = root
    for (const key of keys.slice(0, -1)) tree = (tree.get(key) ?? tree.set(key, new Map()).get(key)) as Tree
    tree.set(keys.at(-1) as string, true)
  }
  return apply(doc, root, including) as Doc
}
