import { useState } from 'preact/hooks'
import type { Count, LinkedEntry, RequestGroup } from '../../src/shapes.js'
import type { Params } from '../data/api.js'
import { useSession } from '../data/session.js'
import { useLoad } from '../data/use-load.js'
import { isObject, nameOf, plural, textOf } from '../data/words.js'
import { Actor, Avatar, Deed, DocumentName, Reason, When } from '../parts/byline.js'
import { ChangeList } from '../parts/change-list.js'
import { Link } from '../parts/link.js'

function Size({ filters }: { filters: Params }) {
  const { data } = useLoad<Count>('count', filters)
  return <>{data ? `${data.more ? 'more than ' : ''}${plural(data.count, 'change')}` : 'many changes'}</>
}

/** One request can act for several people, or for several reasons, so an entry says where it differs from the first. */
const Row = ({ entry, first }: { entry: LinkedEntry; first: LinkedEntry }) => (
  <li class="entry">
    <div class="line">
      <Deed of={entry} />
      <DocumentName of={entry} />
      {JSON.stringify(entry.actor) !== JSON.stringify(first.actor) && <span class="muted">by {nameOf(entry)}</span>}
      {entry.reason && entry.reason !== first.reason && <span class="muted text">{textOf(entry.reason)}</span>}
    </div>
    <ChangeList of={entry} shown={entry.kind === 'update' ? 4 : 0} />
  </li>
)

export function RequestCard({ group: { entries, more }, filters }: { group: RequestGroup; filters: Params }) {
  const { models, preview } = useSession()
  const [isOpen, setOpen] = useState(false)
  const first = entries[0] as LinkedEntry
  const { contextId, meta } = first
  const names = [...new Set(entries.map(({ model }) => model))]
  const canUndo = names.every((name) => models.some((model) => model.name === name && model.can.undo))
  const isCollapsed = more && !isOpen
  return (
    <article class={more ? 'card large' : 'card'}>
      <header>
        <Avatar of={first} />
        <div class="grow">
          <h2>
            <Actor of={first} />{' '}
            <span class="muted">
              {filters.contextId || more ? (
                <>
                  made <Size filters={{ ...filters, contextId }} />
                </>
              ) : (
                `made ${plural(entries.length, 'change')}`
              )}{' '}
              ·
            </span>{' '}
            <When at={first.at} />
          </h2>
          <Reason of={first.reason} />
          {isObject(meta) && (
            <p class="meta muted">
              {Object.entries(meta).map(([key, value]) => (
                <span key={key} class="text">
                  {key}: {textOf(value)}
                </span>
              ))}
            </p>
          )}
        </div>
        {canUndo && contextId && (
          <button type="button" onClick={() => preview({ kind: 'undo', contextId })}>
            Undo…
          </button>
        )}
      </header>
      {!isCollapsed && (
        <ul>
          {entries.map((entry) => (
            <Row key={entry.collection + entry.point} entry={entry} first={first} />
          ))}
        </ul>
      )}
      {more && (
        <footer>
          <button type="button" class="quiet" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {isOpen ? 'Collapse' : `Show the latest ${entries.length}, to ${names.join(' and ')}`}
          </button>
          <Link to={{ contextId }}>Open the whole request</Link>
        </footer>
      )}
    </article>
  )
}
