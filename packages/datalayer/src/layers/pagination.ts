import type { InSession } from './call-options.js'

export interface Paging {
  /** Default: 50. */
  limit?: number | undefined
  skip?: number | undefined
  /** False returns every match as a plain array, whatever `limit` and `skip` say. */
  pagination?: boolean | undefined
}

/** One page of results. */
export interface Paginated<T> {
  data: T[]
  totalDocs: number
  skip: number
  limit: number
  /** From 1. */
  currentPage: number
  totalPages: number
  hasNextPage: boolean
}

export interface Window {
  readonly skip: number
  readonly limit: number
}

type Read<T> = () => Promise<T>

/** Runs two reads at once, unless they share a session, which takes one command at a time. */
export async function both<A, B>({ session }: InSession, [a, b]: [Read<A>, Read<B>]): Promise<[A, B]> {
  return session ? [await a(), await b()] : Promise.all([a(), b()])
}

export async function paginate<T>(
  options: Paging & InSession,
  count: () => Promise<number>,
  read: (window?: Window) => Promise<T[]>,
): Promise<Paginated<T> | T[]> {
  const { skip = 0, limit = 50, pagination = true } = options
  if (!pagination) return read()
  const [data, total] = await both(options, [() => read({ skip, limit }), count])
  // Under `promoteValues: false` the driver counts in an Int32.
  const totalDocs = Number(total)
  return {
    data,
    totalDocs,
    skip,
    limit,
    currentPage: Math.floor(skip / limit) + 1,
    totalPages: Math.ceil(totalDocs / limit),
    hasNextPage: skip + limit < totalDocs,
  }
}
