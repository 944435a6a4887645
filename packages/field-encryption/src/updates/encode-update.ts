import { overlap } from '@goosetrail/core/internal'
import { type Doc, isDoc, mapChildren, type Write } from '@goosetrail/core/kit'
import { collated } from '../errors.js'
import type { EncryptedModel } from '../fields/encrypted-model.js'
import { EMPTY, type FieldLocation, labelOf, locate, type Tree, withSubtree } from '../fields/field-tree.js'
import { hasOperators, isPattern } from '../reads/conditions.js'
import { contextOf, encodeFilter, isCollated } from '../reads/filter.js'
import { compute, withValue } from './compute.js'
import { encodePipelineUpdate } from './pipeline-update.js'
import { identifierOf } from './positions.js'
import { seedsOf } from './seeds.js'
import { needsDocument, type Step, StoredUpdate, stepsOf } from './steps.js'

export type UpdateWrite = Extract<Write, { kind: 'update' }>

type Encoded = Pick<UpdateWrite, 'update' | 'derive' | 'options'>

const topOf = ({ path }: Step) => path.split('.', 1)[0]

/**
 * To save a document that was read with an `$elemMatch` projection, Mongoose repeats that condition beside `_id`, and
 * updates `array.$`. The server cannot test it on an encrypted array, so it is left to the search for the element.
 */
export function filterForServer({ filter, update, options }: UpdateWrite, tree: Tree): Doc {
  const id = filter._id
  if (id === undefined || hasOperators(id) || isPattern(id) || options.upsert || Array.isArray(update)) return filter
  return mapChildren(filter, (condition, key) => {
    const isMatch = isDoc(condition) && Object.keys(condition).join() === '$elemMatch'
    if (!isMatch || !locate(tree, String(key))?.tree.field) return condition
    const usesMatch = ({ operator, path }: Step) => operator !== '$setOnInsert' && `${path}.`.startsWith(`${key}.$.`)
    return stepsOf(update, tree).some(usesMatch) ? undefined : condition
  }) as Doc
}

function stored(steps: readonly Step[], { source }: UpdateWrite): Doc {
  const built = new StoredUpdate(source.document)
  for (const step of steps) built.add(step)
  return Object.keys(built.update).length > 0 ? built.update : { $set: {} }
}

/** The options with only the array filters that these steps leave to the server, which refuses an unused one. */
function withArrayFilters({ options }: UpdateWrite, all: readonly Step[], sent: readonly Step[], tree: Tree) {
  if (!Array.isArray(options.arrayFilters)) return options
  const arrayFilters = (options.arrayFilters as Doc[]).flatMap((filter) => {
    const name = identifierOf(filter)
    const uses = ({ path }: Step) => path.includes(`.$[${name}]`)
    const user = sent.find(uses)
    if (!user) return all.some(uses) ? [] : [filter]
    const element = locate(tree, user.path.slice(0, user.path.indexOf(`.$[${name}]`)))?.tree ?? EMPTY
    return [encodeFilter(filter, withSubtree(EMPTY, [String(name)], element), { ...contextOf(options), upsert: false })]
  })
  const { arrayFilters: given, ...rest } = options
  return arrayFilters.length > 0 ? { ...rest, arrayFilters } : rest
}

function byPipeline({ tree }: EncryptedModel, write: UpdateWrite, seeds: readonly Step[]): Encoded {
  const { options } = write
  const update = encodePipelineUpdate(write.update as Doc[], tree)
  const secret = seeds.filter(({ location }) => location?.tree.field)
  if (secret.length === 0) return { update, options, derive: write.derive }
  const entries = Object.entries(stored(secret, write).$setOnInsert as Doc)
  const $set = Object.fromEntries(entries.map(([path, $literal]) => [path, { $literal }]))
  return { update, options, derive: (current) => (current ? update : [{ $set }, ...update]) }
}

/** An update for stored documents. One that depends on encrypted values is worked out for each document. */
export function encodeUpdate(encrypted: EncryptedModel, write: UpdateWrite): Encoded {
  const { tree, target } = encrypted
  const { options, filter, at } = write
  const seeds = options.upsert ? seedsOf(filter, tree, target) : []
  if (Array.isArray(write.update)) return byPipeline(encrypted, write, seeds)

  const steps = stepsOf(write.update, tree)
  const secretSeeds = seeds.filter(({ location }) => location?.tree.field)
  const seeded = (all: readonly Step[]) => [
    ...all,
    ...secretSeeds.filter((seed) => !all.some(({ path }) => overlap(path, seed.path))),
  ]
  const dependent = steps.filter(needsDocument)
  // The server refuses a position and a positional operator in one array, so a whole top-level field is worked out.
  const tops = new Set(dependent.map(topOf))
  const sent = tops.size === 0 ? steps : steps.filter((step) => !tops.has(topOf(step)))
  const encoded = { update: stored(seeded(sent), write), options: withArrayFilters(write, steps, sent, tree) }
  const [first] = dependent
  // Core decrypts a document before it asks for a derived update, so a value that cannot be read is not replaced.
  const readsFirst =
    encrypted.check.keysMayBeWrong && steps.some(({ operator, location }) => operator === '$set' && location)
  if (!first && !write.derive) return readsFirst ? { ...encoded, derive: () => encoded.update } : encoded

  const label = labelOf((first?.location as FieldLocation | undefined)?.tree ?? tree)
  const compares = ({ operator, path }: Step) =>
    !/^\$(set|setOnInsert|unset|inc|mul)$/.test(operator) || path.includes('.$')
  if (
    isCollated(options) &&
    dependent.some((step) => compares(step) && (step.operator !== '$push' || Object(step.operand).$sort))
  )
    throw collated(label)
  const plain = target.exactForm({ filter, arrayFilters: options.arrayFilters ?? [] }) as {
    filter: Doc
    arrayFilters: Doc[]
  }

  const derive: UpdateWrite['derive'] = async (current) => {
    // A base model's fields are encoded apart from a discriminator's, and either may come first.
    const given = write.derive ? stepsOf((await write.derive(current)) as Doc, tree) : steps
    const active = given.filter(({ operator }) => operator !== '$setOnInsert' || !current)
    const seed = (doc: unknown, { path, operand }: Step) => withValue(doc, path.split('.'), operand, label)
    const before = current?.exact ?? (seeds.filter((step) => tops.has(topOf(step))).reduce(seed, {}) as Doc)
    const own = active.filter((step) => tops.has(topOf(step)))
    const all = [
      ...active.filter((step) => !own.includes(step)),
      ...compute(own, before, { ...plain, target, tree, at, label }),
    ]
    return stored(current ? all : seeded(all), write)
  }
  return { ...encoded, derive }
}
