import type { ComponentChildren } from 'preact'
import type { Params } from '../data/api.js'
import { go, hrefOf } from '../data/place.js'

interface Props {
  readonly to: Params
  readonly class?: string
  readonly title?: string
  readonly current?: boolean
  readonly children: ComponentChildren
}

export function Link({ to, current, ...rest }: Props) {
  function follow(event: MouseEvent) {
    if (event.button !== 0 || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return
    event.preventDefault()
    go(to)
  }
  return <a href={hrefOf(to)} aria-current={current ? 'page' : undefined} onClick={follow} {...rest} />
}
