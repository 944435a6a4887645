import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'

/** A row's place in the order of time: its date, and 24 hex digits that break ties. */
export interface Position {
  readonly at: Date
  readonly tie: string
}

export const cursorOf = ({ at, tie }: Position): string => `${at.getTime().toString(36)}.${tie}`

/** The position that a cursor stands for, or undefined for the first page. `owner` names the method, for the error. */
export function positionOf(owner: string, cursor: unknown): Position | undefined {
  if (cursor === undefined || cursor === null) return undefined
  const [, time = '', tie] = (typeof cursor === 'string' && /^(-?[0-9a-z]{1,10})\.([0-9a-f]{24})$/.exec(cursor)) || []
  if (tie) return { at: new Date(Number.parseInt(time, 36)), tie }
  throw new GoosetrailError('INVALID_CURSOR', `${owner}: \`cursor\` must be the \`next\` of an earlier page.`)
}

/** Sorts positions newest first. */
export const newestFirst = (a: Position, b: Position): number =>
  b.at.getTime() - a.at.getTime() || (a.tie < b.tie ? 1 : -Number(a.tie > b.tie))

/** The first `limit` items, and the last of them if more follow, from which the next page's cursor is made. */
export async function takePage<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
  limit: number,
): Promise<{ page: Item[]; last: Item | undefined }> {
  const page: Item[] = []
  for await (const item of items) {
    if (page.length === limit) return { page, last: page.at(-1) }
    page.push(item)
  }
  return { page, last: undefined }
}
