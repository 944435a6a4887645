import { type Doc, isWithin, mapChildren } from './doc.js'

/** The dotted paths that the operators of an update name. */
export const pathsOf = (update: object): string[] =>
  Object.values(update).flatMap((operands) => Object.keys(operands ?? {}))

/** Update operators without all that they would write at or inside a field. */
export function withoutWritesTo(update: Doc, field: string): Doc {
  const isInField = (path: unknown) => typeof path === 'string' && isWithin(path, field)
  return mapChildren(update, (operands, operator) =>
    mapChildren(operands, (value, path) =>
      isInField(path) || (operator === '$rename' && isInField(value)) ? undefined : value,
    ),
  ) as Doc
}
