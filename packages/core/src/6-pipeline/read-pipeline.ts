import type { AggregationCursor, FindCursor } from 'mongodb'
import { withPlainDocuments } from '../1-values/as-document.js'
import { DistinctValues } from '../1-values/distinct-values.js'
import { type Doc, isIndex, mapChildren, without } from '../1-values/doc.js'
import { flagConditionsOf, meetsFlags } from '../1-values/flag-conditions.js'
import { isSimpleId } from '../1-values/id-forms.js'
import { hiding } from '../1-values/projection.js'
import type { Aggregation, Query, Source } from '../2-contract/operation.js'
import { isRevision } from '../2-contract/revision.js'
import { decode } from '../5-stages/decode.js'
import { encode, encodeJoining } from '../5-stages/encode.js'
import { scope } from '../5-stages/scope.js'
import { driverOptions, optionsOf } from './call.js'
import type { Engine } from './engine.js'
import { lazyCursor } from './reads/lazy-cursor.js'
import { joinedBy, preparePipeline } from './reads/prepare-aggregation.js'

export interface ReadCall {
  readonly engine: Engine
  readonly method: string
  readonly options: Doc | undefined
  readonly source: Source | undefined
}

function prepare(
  { engine, method, options, source }: ReadCall,
  query: Pick<Query, 'kind' | 'filter' | 'field'>,
): Query {
  return encode(
    engine.plugins,
    scope(engine.plugins, {
      method,
      ...query,
      filter: withPlainDocuments(query.filter),
      ...optionsOf(options, source),
    }),
  )
}

function findOptions(engine: Engine, { options }: Query): Doc {
  const given = driverOptions(options)
  if (!engine.plugins.captures) return given
  return Object.assign({}, given, { projection: hiding(engine.revisionField, options.projection) })
}

/** Opens a cursor at once if it can. Errors wait for the first read, which is where Mongoose looks for them. */
function cursorAfter<Cursor extends AsyncIterable<unknown>>(
  pending: Promise<unknown> | undefined,
  open: () => Cursor,
): Cursor {
  if (pending) return lazyCursor(() => pending.then(open))
  try {
    return open()
  } catch (error) {
    return lazyCursor(() => Promise.reject(error))
  }
}

export function find(call: ReadCall, filter: Doc): FindCursor<Doc> {
  const { engine } = call
  return cursorAfter(engine.pending('find', call.options?.session), () => {
    const query = prepare(call, { kind: 'find', filter })
    const cursor = engine.raw.find<Doc>(query.filter, findOptions(engine, query))
    return engine.plugins.decodes ? cursor.map((doc) => decode(engine.plugins, doc, query) as Doc) : cursor
  })
}

/** With these, the id could match another document, or the reply could lack the fields. */
const RESHAPING = ['projection', 'collation', 'hint', 'min', 'max', 'returnKey', 'raw', 'explain']

/** Any condition beside `_id` costs the server a tenth more, so those on flags are checked on the reply instead. */
function flagsToCheck({ filter, options }: Query) {
  const conditions = isSimpleId(filter._id) ? flagConditionsOf(filter) : undefined
  return conditions?.length && !RESHAPING.some((name) => options[name]) ? conditions : undefined
}

export async function findOne(call: ReadCall, filter: Doc): Promise<Doc | null> {
  const { engine } = call
  await engine.pending('findOne', call.options?.session)
  const query = prepare(call, { kind: 'find', filter })
  // For one document, a projection costs the server more than dropping the hidden field costs here.
  const isWhole = engine.plugins.captures && !query.options.projection && !query.options.raw
  const options = isWhole ? driverOptions(query.options) : findOptions(engine, query)
  const flags = Object.keys(filter).length === 1 ? flagsToCheck(query) : undefined
  let doc = await engine.raw.findOne(flags ? ({ _id: query.filter._id } as Doc) : query.filter, options)
  if (doc && flags) {
    const meets = meetsFlags(doc, flags)
    if (!meets) doc = meets === false ? null : await engine.raw.findOne(query.filter, options)
  }
  if (!doc || query.options.explain) return doc
  return decode(engine.plugins, isWhole ? without(doc, engine.revisionField) : doc, query) as Doc
}

export async function count(call: ReadCall, filter: Doc): Promise<number> {
  const { engine, method } = call
  await engine.pending(method, call.options?.session)
  const query = prepare(call, { kind: 'count', filter })
  const estimates = method === 'estimatedDocumentCount' && Object.keys(query.filter).length === 0
  const options = driverOptions(query.options)
  return estimates ? engine.raw.estimatedDocumentCount(options) : engine.raw.countDocuments(query.filter, options)
}

/** The server cannot tell equal secrets apart, so they are streamed and compared here. */
async function distinctSecrets({ engine, method, options, source }: ReadCall, field: string, filter: Doc) {
  const keys = field.split('.')
  const position = keys.findIndex(isIndex)
  const projection = { [(position > 0 ? keys.slice(0, position) : keys).join('.')]: 1 }
  for (const { key } of engine.plugins.secretDiscriminators) projection[key] = 1
  const scoped = scope<Query>(engine.plugins, {
    kind: 'distinct',
    filter: withPlainDocuments(filter),
    field,
    method,
    ...optionsOf(options, source),
  })
  const query = encode<Query>(engine.plugins, { ...scoped, kind: 'find', options: { ...scoped.options, projection } })
  const values = new DistinctValues(keys)
  for await (const doc of await engine.raw.find(query.filter, driverOptions(query.options)))
    values.add(decode(engine.plugins, doc, query))
  return values.toArray()
}

export async function distinct(call: ReadCall, field: string, filter: Doc): Promise<unknown[]> {
  const { engine } = call
  await engine.pending('distinct', call.options?.session)
  if (engine.plugins.touchesSecret(field) && !call.options?.explain) return distinctSecrets(call, field, filter)
  const query = prepare(call, { kind: 'distinct', filter, field })
  const values = await engine.raw.distinct(query.field ?? field, query.filter, driverOptions(query.options))
  return query.options.explain ? values : (decode(engine.plugins, values, query) as unknown[])
}

// A pipeline can put whole documents anywhere in its output.
function withoutHidden(value: unknown, fields: ReadonlySet<string | number>): unknown {
  if (typeof value !== 'object') return value
  return mapChildren(value, (child, key) =>
    fields.has(key) && isRevision(child) ? undefined : withoutHidden(child, fields),
  )
}

export function aggregate(
  { engine, method, options, source }: ReadCall,
  given: readonly Doc[],
): AggregationCursor<Doc> {
  const pipeline = withPlainDocuments(given)
  const engines = [...joinedBy(engine, pipeline, new Set([engine]))]
  const waits = engines.flatMap((each) => each.pending(method, options?.session) ?? [])
  return cursorAfter(waits.length > 0 ? Promise.all(waits) : undefined, () => {
    const asked: Aggregation = { kind: 'aggregate', method, pipeline, ...optionsOf(options, source) }
    const operation = preparePipeline(
      engine,
      engines.slice(1).reduce((sum, each) => encodeJoining(sum, each.plugins), asked),
    )
    const cursor = engine.raw.aggregate<Doc>([...operation.pipeline], driverOptions(operation.options))
    const hidden = new Set(engines.filter((each) => each.plugins.captures).map((each) => each.revisionField))
    if (hidden.size === 0 && !engines.some((each) => each.plugins.decodes)) return cursor
    const joined = { ...operation, joined: true }
    const plain = (doc: unknown, each: Engine) => decode(each.plugins, doc, each === engine ? operation : joined)
    return cursor.map((doc) => engines.reduce(plain, withoutHidden(doc, hidden)) as Doc)
  })
}
