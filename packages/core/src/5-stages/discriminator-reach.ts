import { bsonType, childOf, type Doc, isDoc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import type { Aggregation, Insert, Operation, Update } from '../2-contract/operation.js'
import type { Discriminator } from '../2-contract/plugin.js'

/** How many of the documents that an operation may reach belong to one discriminator. */
export type Reach = 'all' | 'some' | 'none'

/** Whether a value can be a discriminator's, as opposed to a pattern, a list or nothing. */
export const isDiscriminatorValue = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'number' || bsonType(value) === 'ObjectId'

function reachOfValues(values: unknown, { value }: Discriminator): Reach {
  if (!Array.isArray(values) || !values.every((each) => each === null || isDiscriminatorValue(each))) return 'some'
  const own = values.filter((each) => equal(each, value))
  return own.length === 0 ? 'none' : own.length === values.length ? 'all' : 'some'
}

function reachesOf(filter: unknown, discriminator: Discriminator): Reach[] {
  const condition = childOf(filter, discriminator.key)
  const { $eq, $in = [$eq], $ne, $nin = [$ne], $exists } = isDoc(condition) ? condition : ({ $eq: condition } as Doc)
  const excluded = $exists === false || (Array.isArray($nin) && $nin.some((each) => equal(each, discriminator.value)))
  const choices = childOf(filter, '$or')
  // A sole choice is a plain condition, from which an upsert also takes its values.
  const clauses = [childOf(filter, '$and'), Array.isArray(choices) && choices.length === 1 ? choices : []].flat()
  return [
    excluded ? 'none' : reachOfValues($in, discriminator),
    ...clauses.filter(isDoc).flatMap((each) => reachesOf(each, discriminator)),
  ]
}

const JOINS = ['$lookup', '$graphLookup', '$unionWith', '$facet']

const joins = ({ joined, pipeline }: Aggregation) =>
  joined || pipeline.some((stage) => JOINS.some((name) => childOf(stage, name)))

/** Judged by what the filter, or a pipeline's first `$match`, says of the discriminator key. */
export function reachOf(discriminator: Discriminator, operation: Exclude<Operation, Insert>): Reach {
  const reaches = reachesOf(
    operation.kind === 'aggregate' ? operation.pipeline[0]?.$match : operation.filter,
    discriminator,
  )
  if (reaches.includes('all')) return 'all'
  // Under a collation another spelling may match too, and a join may bring any discriminator back.
  const isOpen = operation.options.collation || (operation.kind === 'aggregate' && joins(operation))
  return reaches.includes('none') && !isOpen ? 'none' : 'some'
}

/** The discriminator that an update gives a stored document, or a new one. Undefined if it does not say. */
export const discriminatorSetBy = (update: Update, key: string, inserting: boolean): unknown =>
  childOf(childOf(update, '$set'), key) ?? (inserting ? childOf(childOf(update, '$setOnInsert'), key) : undefined)
