import { type Doc, isDoc, type Target, valueAt } from '@goosetrail/core/kit'
import { IN_APPLICATION, invalidUpdate, unsupported } from '../errors.js'
import { isNumeric } from '../format/numbers.js'
import { calculate, isWhole, wholeResult } from './arithmetic.js'
import { compare } from './compare.js'
import { matchesElement } from './match.js'

// Update operators on plain values. The server cannot run them, as it must not see the values.

export interface OperatorContext {
  readonly label: string
  readonly bson: Target['bson']
  readonly at: Date
}

export const itemsOf = (operand: unknown): unknown[] =>
  isDoc(operand) && Array.isArray(operand.$each) ? operand.$each : [operand]

function push(array: readonly unknown[], operand: unknown): unknown[] {
  const { $position, $sort, $slice } = (isDoc(operand) && operand.$each ? operand : {}) as Doc
  const at = $position === undefined ? array.length : Number($position)
  const pushed = [...array.slice(0, at), ...itemsOf(operand), ...array.slice(at)]
  if ($sort !== undefined) {
    const keys = isDoc($sort) ? Object.entries($sort).map(([path, way]) => [path.split('.'), way]) : [[[], $sort]]
    const by = keys as [string[], unknown][]
    pushed.sort((a, b) =>
      by.reduce((found, [path, way]) => found || compare(valueAt(a, path), valueAt(b, path)) * Number(way), 0),
    )
  }
  if ($slice === undefined) return pushed
  return Number($slice) < 0 ? pushed.slice(Number($slice)) : pushed.slice(0, Number($slice))
}

function onArray(operator: string, current: unknown, operand: unknown, { label }: OperatorContext): unknown {
  if (current === undefined && operator !== '$push' && operator !== '$addToSet') return undefined
  const array = current === undefined ? [] : current
  if (!Array.isArray(array)) throw invalidUpdate(label, `${operator} needs an array, and the stored value is none.`)
  const isIn = (list: readonly unknown[], value: unknown) => list.some((other) => compare(other, value) === 0)
  if (operator === '$push') return push(array, operand)
  if (operator === '$pull') return array.filter((element) => !matchesElement(element, operand, label))
  if (operator === '$pop' && Math.abs(Number(operand)) === 1)
    return Number(operand) > 0 ? array.slice(0, -1) : array.slice(1)
  if (operator === '$pullAll' && Array.isArray(operand)) return array.filter((element) => !isIn(operand, element))
  if (operator !== '$addToSet') throw invalidUpdate(label, `${operator} does not take this operand.`)
  const set = [...array]
  for (const item of itemsOf(operand)) if (!isIn(set, item)) set.push(item)
  return set
}

function bitwise(current: unknown, operand: unknown, { label, bson }: OperatorContext): unknown {
  return Object.entries(operand ?? {}).reduce<unknown>(
    (value, [way, mask]) => {
      if (!isWhole(value) || !isWhole(mask) || !/^(and|or|xor)$/.test(way))
        throw invalidUpdate(label, '$bit needs whole numbers, and `and`, `or` or `xor`.')
      const [x, y] = [BigInt(String(value)), BigInt(String(mask))]
      return wholeResult(way === 'and' ? x & y : way === 'or' ? x | y : x ^ y, [value, mask], bson)
    },
    current === undefined ? 0 : current,
  )
}

/** What an operator makes of a value in exact form. Undefined stands for no value, on both sides. */
export function applyOperator(operator: string, current: unknown, operand: unknown, context: OperatorContext): unknown {
  const { label, bson } = context
  switch (operator) {
    case '$set':
    case '$setOnInsert':
      return operand
    case '$unset':
      return undefined
    case '$min':
      return current === undefined || compare(operand, current) < 0 ? operand : current
    case '$max':
      return current === undefined || compare(operand, current) > 0 ? operand : current
    case '$inc':
    case '$mul': {
      if (!isNumeric(operand) || (current !== undefined && !isNumeric(current)))
        throw invalidUpdate(label, `${operator} needs numbers.`)
      const result = calculate(operator, current ?? 0, operand, bson)
      if (result === undefined) throw invalidUpdate(label, `the result of ${operator} does not fit in 64 bits.`)
      return result
    }
    case '$bit':
      return bitwise(current, operand, context)
    case '$push':
    case '$addToSet':
    case '$pull':
    case '$pullAll':
    case '$pop':
      return onArray(operator, current, operand, context)
    default:
      if (operator === '$currentDate' && Object(operand).$type !== 'timestamp') return context.at
      throw unsupported(label, `be changed by this ${operator}`, IN_APPLICATION)
  }
}
