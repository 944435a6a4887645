/** An aggregation expression. */
export type Expression = unknown

export const when = (condition: Expression, then: Expression, otherwise: Expression): Expression => ({
  $cond: [condition, then, otherwise],
})

export const hasType = (value: Expression, ...types: string[]): Expression => ({ $in: [{ $type: value }, types] })

export const reference = (keys: readonly string[]): string => `$${keys.join('.')}`

/** The stored value at a path. `'$a.b'` alone would collect the `b` of each element if `a` is an array. */
export const stored = (keys: readonly string[]): Expression =>
  keys.length === 1
    ? reference(keys)
    : when(hasType(reference(keys.slice(0, -1)), 'object'), reference(keys), '$$REMOVE')

/** Whether a key means the same in an expression as in an update operator, where digits and `$` mean positions. */
export const isPlainKey = (key: string): boolean => /^[^$.\0]+$/.test(key) && !/^\d+$/.test(key)
