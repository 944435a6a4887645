import type { Aggregation, Insert, Operation, Update } from '../operations/operation.js'
import type { Kind } from '../plugins/stages.js'
import { bsonType, childOf, type Doc, isDoc } from '../values/doc.js'
import { equal } from '../values/equal.js'

/** How many of the documents that an operation may reach are of one kind. */
export type Reach = 'all' | 'some' | 'none'

/** Whether a value can be a discriminator's, as opposed to a pattern, a list or nothing. */
export const namesKind = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'number' || bsonType(value) === 'ObjectId'

function reachOfValues(values: unknown, { value }: Kind): Reach {
  if (!Array.isArray(values) || !values.every((each) => each === null || namesKind(each))) return 'some'
  const own = values.filter((each) => equal(each, value))
  return own.length === 0 ? 'none' : own.length === values.length ? 'all' : 'some'
}

function reachesOf(filter: unknown, kind: Kind): Reach[] {
  const condition = childOf(filter, kind.key)
  const { $eq, $in = [$eq], $ne, $nin = [$ne], $exists } = isDoc(condition) ? condition : ({ $eq: condition } as Doc)
  const excluded = $exists === false || (Array.isArray($nin) && $nin.some((each) => equal(each, kind.value)))
  const choices = childOf(filter, '$or')
  // A sole choice is a plain condition, from which an upsert also takes its values.
  const clauses = [childOf(filter, '$and'), Array.isArray(choices) && choices.length === 1 ? choices : []].flat()
  return [
    excluded ? 'none' : reachOfValues($in, kind),
    ...clauses.filter(isDoc).flatMap((each) => reachesOf(each, kind)),
  ]
}

const JOINS = ['$lookup', '$graphLookup', '$unionWith', '$facet']

const joins = ({ joined, pipeline }: Aggregation) =>
  joined || pipeline.some((stage) => JOINS.some((name) => childOf(stage, name)))

/** Judged by what the filter, or a pipeline's first `$match`, says of the discriminator key. */
export function reachOf(kind: Kind, operation: Exclude<Operation, Insert>): Reach {
  const reaches = reachesOf(operation.kind === 'aggregate' ? operation.pipeline[0]?.$match : operation.filter, kind)
  if (reaches.includes('all')) return 'all'
  // Under a collation another spelling may match too, and a join may bring any kind back.
  const isOpen = operation.options.collation || (operation.kind === 'aggregate' && joins(operation))
  return reaches.includes('none') && !isOpen ? 'none' : 'some'
}

/** The kind that an update gives a stored document, or a new one. Undefined if it does not say. */
export const kindSetBy = (update: Update, key: string, inserting: boolean): unknown =>
  childOf(childOf(update, '$set'), key) ?? (inserting ? childOf(childOf(update, '$setOnInsert'), key) : undefined)
