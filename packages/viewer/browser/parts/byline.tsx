import type { Author, DocumentLink, Entry, Json } from '../../src/shapes.js'
import { documentPlace } from '../data/place.js'
import { agoOf, deedOf, nameOf, shortId, textOf, timeOf } from '../data/words.js'
import { Link } from './link.js'

export function Avatar({ of }: { of: Author }) {
  const name = nameOf(of)
  const hue = [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 7)
  const initials = name.split(/[\s._-]+/, 2).map((word) => [...word][0] ?? '')
  return (
    <span class={of.actor === null ? 'avatar nobody' : 'avatar'} style={{ '--hue': hue }} aria-hidden="true">
      {of.actor === null ? '?' : initials.join('').toUpperCase()}
    </span>
  )
}

export function Actor({ of }: { of: Author }) {
  const { actor } = of
  if (typeof actor !== 'string' && typeof actor !== 'number') return <span class="actor">{nameOf(of)}</span>
  return (
    <Link class="actor" to={{ actor: String(actor) }} title={`All changes by ${actor}`}>
      {nameOf(of)}
    </Link>
  )
}

export const When = ({ at }: { at: string }) => (
  <time class="muted" dateTime={at} title={timeOf(at)}>
    {agoOf(at)}
  </time>
)

export const Reason = ({ of }: { of: Json | undefined }) => (of ? <p class="reason text">{textOf(of)}</p> : null)

export const Deed = ({ of }: { of: Pick<Entry, 'kind' | 'intent'> }) => (
  <>
    <span class={`badge ${of.kind}`}>{deedOf(of)}</span>
    {of.intent === 'external' && (
      <span class="badge warning" title="Another program made this write, and the follower recorded it.">
        external
      </span>
    )}
  </>
)

export const DocumentName = ({ of }: { of: DocumentLink }) => (
  <Link class="document" to={documentPlace(of)}>
    <span class="model">{of.model}</span> <span class="text">{of.label ?? shortId(of.key)}</span>
  </Link>
)
