import type { ComponentChildren } from 'preact'
import type { ApiError } from '../data/api.js'
import type { Load, Pages } from '../data/use-load.js'

export const Loading = () => (
  <div class="loading" role="status" aria-label="Loading">
    <span />
    <span />
    <span />
  </div>
)

export const Empty = ({ title, children }: { title: string; children?: ComponentChildren }) => (
  <div class="empty">
    <h2>{title}</h2>
    <p>{children}</p>
  </div>
)

const TITLES = new Map([
  ['FORBIDDEN', 'Not allowed'],
  ['MASKED_FIELD', 'Not allowed'],
  ['NOT_FOUND', 'Not found'],
  ['UNKNOWN_MODEL', 'Not found'],
  ['VERSION_NOT_FOUND', 'Nothing is known of that point'],
  ['HISTORY_BROKEN', 'The history is broken here'],
  ['NOT_RECORDED', 'No state was recorded'],
  ['FOLLOWER_BEHIND', 'The history is catching up'],
])

const PASSING = ['OFFLINE', 'INTERNAL', 'UNEXPECTED', 'FOLLOWER_BEHIND', 'SEARCH_TOO_LONG']

export const Failure = ({ error, retry }: { error: ApiError; retry?: () => void }) => (
  <div class="note danger" role="alert">
    <div>
      <strong>{TITLES.get(error.code) ?? 'That did not work'}</strong>
      <p>{error.message}</p>
    </div>
    {retry && PASSING.includes(error.code) && (
      <button type="button" onClick={retry}>
        Try again
      </button>
    )}
  </div>
)

export function Loaded<T>({ load, children }: { load: Load<T>; children: (data: T) => ComponentChildren }) {
  if (load.data) return <>{children(load.data)}</>
  return load.error ? <Failure error={load.error} retry={load.retry} /> : <Loading />
}

/** The foot of a list. The button stays while a page loads, so that it keeps the keyboard's focus. */
export function More({ load: { error, retry, more, isLoading } }: { load: Pages<unknown> }) {
  if (error) return <Failure error={error} retry={retry} />
  if (!more && !isLoading) return null
  return (
    <button type="button" class="more" aria-disabled={isLoading} onClick={more}>
      {isLoading ? 'Loading…' : 'Show older'}
    </button>
  )
}
