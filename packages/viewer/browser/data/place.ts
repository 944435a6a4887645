import { useLayoutEffect, useState } from 'preact/hooks'
import type { DocumentLink } from '../../src/shapes.js'
import { type Params, queryOf } from './api.js'

// All that says what is on the screen lives in the URL's query, so that any screen can be shared.

const current = (): Params => Object.fromEntries(new URLSearchParams(location.search))

export const hrefOf = (place: Params): string => location.pathname + queryOf(place)

export function go(place: Params): void {
  if (hrefOf(place) === hrefOf(current())) return
  history.pushState(null, '', hrefOf(place))
  dispatchEvent(new PopStateEvent('popstate'))
}

export function usePlace(): Params {
  const [place, setPlace] = useState(current)
  useLayoutEffect(() => {
    const update = () => setPlace(current())
    addEventListener('popstate', update)
    return () => removeEventListener('popstate', update)
  }, [])
  return place
}

export const documentParams = ({ model, collection, key }: DocumentLink): Params => ({ model, collection, id: key })

export const documentPlace = (link: DocumentLink): Params => ({ view: 'document', ...documentParams(link) })
