import { useEffect, useState } from 'preact/hooks'
import type { Paged } from '../../src/shapes.js'
import { type ApiError, apiUrl, get, type Params } from './api.js'

export interface Load<T> {
  readonly data?: T | undefined
  readonly error?: ApiError | undefined
  retry(): void
}

/** The answer of a route. An answer to earlier parameters is never returned for later ones. */
export function useLoad<T>(route: string, params?: Params): Load<T> {
  const url = apiUrl(route, params)
  const [tries, setTries] = useState(0)
  const [result, setResult] = useState<{ key: string; data?: T; error?: ApiError }>()
  const key = `${tries} ${url}`
  useEffect(() => {
    const stop = new AbortController()
    get<T>(url, stop.signal).then(
      (data) => stop.signal.aborted || setResult({ key, data }),
      (error) => stop.signal.aborted || setResult({ key, error }),
    )
    return () => stop.abort()
  }, [key])
  return { ...(result?.key === key && result), retry: () => setTries(tries + 1) }
}

export interface Pages<T> extends Load<T> {
  /** All pages so far. `data` is the first. */
  readonly pages: readonly T[]
  readonly isLoading: boolean
  /** Undefined after the last page. */
  readonly more: (() => void) | undefined
}

export function usePages<T extends Paged>(route: string, params: Params): Pages<T> {
  const key = apiUrl(route, params)
  const [kept, setKept] = useState<{ key: string; pages: readonly T[] }>({ key, pages: [] })
  useEffect(() => setKept((old) => (old.key === key ? old : { key, pages: [] })), [key])
  const earlier = kept.key === key ? kept.pages : []
  const { data, error, retry } = useLoad<T>(route, { ...params, cursor: earlier.at(-1)?.next ?? undefined })
  const pages = data ? [...earlier, data] : earlier
  const more = data?.next ? () => setKept({ key, pages }) : undefined
  return { data: pages[0], pages, error, retry, more, isLoading: !data && !error }
}
