import { bsonType, type Doc, isDoc } from '@goosetrail/core/kit'

export const isPattern = (value: unknown): boolean => value instanceof RegExp || bsonType(value) === 'BSONRegExp'

export const hasOperators = (condition: unknown): condition is Doc =>
  isDoc(condition) && Object.keys(condition).some((key) => key.startsWith('$'))

/** A condition as operators, each with the values that it lists. Undefined unless all are about equality. */
export function equalitiesOf(condition: unknown): [operator: string, values: unknown[]][] | undefined {
  const lists = Object.entries(hasOperators(condition) ? condition : { $eq: condition }).map(
    ([operator, operand]): [string, unknown] => [operator, /^\$(eq|ne)$/.test(operator) ? [operand] : operand],
  )
  const isEquality = (list: [string, unknown]): list is [string, unknown[]] =>
    /^\$(eq|ne|in|nin)$/.test(list[0]) && Array.isArray(list[1]) && !list[1].some(isPattern)
  return lists.every(isEquality) ? lists : undefined
}

export const isNegative = (operator: string): boolean => operator === '$ne' || operator === '$nin'

/** The conditions that every match meets, one key each. */
export const conditionsOf = (filter: Doc): [string, unknown][] =>
  Object.entries(filter).flatMap(([key, value]): [string, unknown][] =>
    Array.isArray(value) && (key === '$and' || (key === '$or' && value.length === 1))
      ? value.filter(isDoc).flatMap(conditionsOf)
      : [[key, value]],
  )
