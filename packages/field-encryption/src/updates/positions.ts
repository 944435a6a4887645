import { isWithin } from '@goosetrail/core/internal'
import { type Doc, valueAt } from '@goosetrail/core/kit'
import { invalidUpdate } from '../errors.js'
import { conditionsOf } from '../reads/conditions.js'
import { matches } from './match.js'

export interface PositionContext {
  readonly label: string
  /** The update's filter and array filters, on plain values. */
  readonly filter: Doc
  readonly arrayFilters: readonly Doc[]
}

/** The name by which an array filter refers to an element. */
export function identifierOf(filter: unknown): string | undefined {
  const [key, value] = Object.entries(filter ?? {})[0] ?? []
  return key?.startsWith('$') ? identifierOf(Object(value)[0]) : key?.split('.')[0]
}

/** The element that `$` stands for. Where the filter's conditions disagree, the server's choice is not defined. */
function matchedPosition(array: readonly unknown[], path: string, { filter, label }: PositionContext): number {
  const positions = conditionsOf(filter)
    .filter(([key]) => isWithin(key, path))
    .map(([key, condition]) => ({ [`array${key.slice(path.length)}`]: condition }))
    // One that an empty array meets, such as `$ne`, chooses no element.
    .filter((condition) => !matches({ array: [] }, condition, label))
    .map((condition) => array.findIndex((element) => matches({ array: [element] }, condition, label)))
  const [position = -1] = positions
  if (position >= 0 && positions.every((other) => other === position)) return position
  throw invalidUpdate(
    label,
    `the filter does not choose one element of \`${path}\` for \`$\`. Use $elemMatch or arrayFilters.`,
  )
}

function positionsFor(key: string, array: unknown, path: string, context: PositionContext): number[] {
  const { label, arrayFilters } = context
  if (!Array.isArray(array)) throw invalidUpdate(label, `\`${path}\` is not an array.`)
  if (key === '$') return [matchedPosition(array, path, context)]
  const name = key.slice(2, -1)
  const filter = name === '' ? {} : arrayFilters.find((each) => identifierOf(each) === name)
  if (!filter) throw invalidUpdate(label, `no array filter is named \`${name}\`.`)
  return [...array.keys()].filter((index) => matches({ [name]: array[index] }, filter, label))
}

/** The paths in this plain document that a path with `$`, `$[]` or `$[name]` stands for. */
export function expand(path: string, document: Doc, context: PositionContext): string[] {
  let paths: string[][] = [[]]
  for (const key of path.split('.')) {
    paths = paths.flatMap((head) =>
      /^\$(\[\w*\])?$/.test(key)
        ? positionsFor(key, valueAt(document, head), head.join('.'), context).map((index) => [...head, `${index}`])
        : [[...head, key]],
    )
  }
  return paths.map((keys) => keys.join('.'))
}
