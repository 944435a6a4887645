import { type Doc, isDoc, valueAt } from '@goosetrail/core/kit'
import { IN_APPLICATION, unsupported } from '../errors.js'
import { hasOperators, isPattern } from '../reads/conditions.js'
import { compare, rankOf } from './compare.js'

// Conditions on plain values, for `$pull` and positional updates. An operator that is not here is refused.

function valuesAt(value: unknown, [key, ...rest]: readonly string[]): unknown[] {
  if (key === undefined) return [value]
  if (!Array.isArray(value) || /^\d+$/.test(key)) return valuesAt(valueAt(value, [key]), rest)
  return value.filter(isDoc).flatMap((element) => valuesAt(element, [key, ...rest]))
}

function patternOf(pattern: unknown, flags: unknown, label: string): RegExp {
  const { source, flags: own, pattern: text, options } = Object(pattern)
  try {
    return new RegExp(source ?? text ?? pattern, String(flags ?? own ?? options ?? '').replace(/[gy]/g, ''))
  } catch {
    throw unsupported(label, 'be matched by a pattern that JavaScript does not have', IN_APPLICATION)
  }
}

const ORDERS: Record<string, (difference: number) => boolean> = {
  $gt: (difference) => difference > 0,
  $gte: (difference) => difference >= 0,
  $lt: (difference) => difference < 0,
  $lte: (difference) => difference <= 0,
}

function meets(values: readonly unknown[], condition: unknown, label: string): boolean {
  const candidates = values.flatMap((value) => (Array.isArray(value) ? [value, ...value] : [value]))
  const equals = (operand: unknown) => candidates.some((value) => compare(value, operand) === 0)
  const fits = (pattern: unknown, flags?: unknown) => {
    const expression = patternOf(pattern, flags, label)
    return candidates.some((value) => typeof value === 'string' && expression.test(value))
  }
  if (!hasOperators(condition)) return isPattern(condition) ? fits(condition) : equals(condition)

  return Object.entries(condition).every(([operator, operand]) => {
    const meetsOne = (each: unknown) => meets(values, each, label)
    const holds = Object.hasOwn(ORDERS, operator) && ORDERS[operator]
    if (holds) return candidates.some((value) => rankOf(value) === rankOf(operand) && holds(compare(value, operand)))
    if (Array.isArray(operand) && /^\$(n?in|all)$/.test(operator))
      return operator === '$all'
        ? operand.length > 0 && operand.every(meetsOne)
        : operand.some(meetsOne) === (operator === '$in')
    switch (operator) {
      case '$eq':
        return equals(operand)
      case '$ne':
        return !equals(operand)
      case '$not':
        return !meetsOne(operand)
      case '$exists':
        return values.some((value) => value !== undefined) === Boolean(operand)
      case '$size':
        return values.some((value) => Array.isArray(value) && value.length === Number(operand))
      case '$regex':
        return fits(operand, condition.$options)
      case '$options':
        return true
      case '$elemMatch':
        return values.some(
          (value) => Array.isArray(value) && value.some((each) => matchesElement(each, operand, label)),
        )
      default:
        throw unsupported(label, `be matched by ${operator} in an update`, IN_APPLICATION)
    }
  })
}

export function matches(value: unknown, filter: Doc, label: string): boolean {
  return Object.entries(filter).every(([key, condition]) => {
    if (!key.startsWith('$')) return meets(valuesAt(value, key.split('.')), condition, label)
    const holds = (clause: Doc) => matches(value, clause, label)
    if (Array.isArray(condition) && key === '$and') return condition.every(holds)
    if (Array.isArray(condition) && /^\$n?or$/.test(key)) return condition.some(holds) === (key === '$or')
    throw unsupported(label, `be matched by ${key} in an update`, IN_APPLICATION)
  })
}

/** Whether an array's element meets the condition of a `$pull` or an `$elemMatch`. */
export function matchesElement(element: unknown, condition: unknown, label: string): boolean {
  if (!isDoc(condition))
    return isPattern(condition) ? meets([element], condition, label) : compare(element, condition) === 0
  const isOnValue = Object.keys(condition).some((key) => /^\$(?!(and|or|nor)$)/.test(key))
  return isOnValue ? meets([element], condition, label) : isDoc(element) && matches(element, condition, label)
}
