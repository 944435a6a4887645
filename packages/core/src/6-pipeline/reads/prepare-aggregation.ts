import { type Doc, isDoc, mapChildren } from '../../1-values/doc.js'
import { narrow } from '../../1-values/narrow.js'
import type { Aggregation } from '../../2-contract/operation.js'
import { encode } from '../../5-stages/encode.js'
import { conditionFor } from '../../5-stages/scope.js'
import type { Engine } from '../engine.js'

/** Stages that must come first, and yield the collection's documents. */
const SEARCHES = ['$search', '$vectorSearch', '$rankFusion', '$scoreFusion']
/** Stages that must come first, and yield something else. */
const SOURCES = [
  '$collStats',
  '$indexStats',
  '$planCacheStats',
  '$searchMeta',
  '$listSearchIndexes',
  '$documents',
  '$changeStream',
]

function withCondition(pipeline: readonly Doc[], condition: Doc): readonly Doc[] {
  const [first = {}, ...rest] = pipeline
  if (SOURCES.some((name) => name in first)) return pipeline
  if (SEARCHES.some((name) => name in first)) return [first, { $match: condition }, ...rest]
  // Joined to the caller's own first stage, as one with $text must stay first.
  if (isDoc(first.$match)) return [{ $match: narrow(first.$match, condition) }, ...rest]
  if (!isDoc(first.$geoNear)) return [{ $match: condition }, ...pipeline]
  return [{ $geoNear: { ...first.$geoNear, query: narrow((first.$geoNear.query ?? {}) as Doc, condition) } }, ...rest]
}

/** The collections with plugins that a pipeline joins, at any depth. */
export function joinedBy(engine: Engine, pipeline: unknown, found = new Set<Engine>()): Set<Engine> {
  mapJoins(pipeline, (collection, inner) => {
    const other = neighbourOf(engine, collection)
    if (other) found.add(other)
    joinedBy(engine, inner, found)
    return inner
  })
  return found
}

function neighbourOf(engine: Engine, collection: unknown): Engine | undefined {
  return typeof collection === 'string' ? engine.host.neighbour?.(collection) : undefined
}

/** Maps the pipeline that each joining stage runs on the other collection. */
function mapJoins(
  pipeline: unknown,
  map: (collection: unknown, inner: readonly Doc[]) => readonly Doc[],
): readonly Doc[] {
  const join = (spec: Doc, collection: unknown) => {
    const inner = (spec.pipeline ?? []) as Doc[]
    const mapped = map(collection, inner)
    return mapped === inner ? spec : { ...spec, pipeline: mapped }
  }
  const mapStage = (spec: unknown, name: string | number) => {
    if (name === '$unionWith' && typeof spec === 'string') return join({ coll: spec }, spec)
    if (!isDoc(spec)) return spec
    if (name === '$lookup') return join(spec, spec.from)
    if (name === '$unionWith') return join(spec, spec.coll)
    if (name === '$facet') return mapChildren(spec, (branch) => mapJoins(branch, map))
    if (name !== '$graphLookup') return spec
    const [stage] = map(spec.from, [{ $match: spec.restrictSearchWithMatch ?? {} }])
    return { ...spec, restrictSearchWithMatch: stage?.$match }
  }
  return mapChildren(pipeline, (stage) => mapChildren(stage, mapStage)) as Doc[]
}

/** Takes a pipeline through the scope and encode stages, and those it runs on other collections through theirs. */
export function preparePipeline(engine: Engine, aggregation: Aggregation): Aggregation {
  const prepare = (owner: Engine | undefined, operation: Aggregation): Aggregation => {
    const condition = owner && conditionFor(owner.plugins, operation)
    const scoped = condition ? { ...operation, pipeline: withCondition(operation.pipeline, condition) } : operation
    const encoded = owner ? encode(owner.plugins, scoped) : scoped
    const pipeline = mapJoins(
      encoded.pipeline,
      (collection, inner) =>
        prepare(neighbourOf(engine, collection), { ...operation, pipeline: inner, joined: true }).pipeline,
    )
    return { ...encoded, pipeline }
  }
  return prepare(engine, aggregation)
}
