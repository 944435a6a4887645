import { Fragment } from 'preact'
import type { Timeline, TimelineEntry } from '../../src/shapes.js'
import type { Params } from '../data/api.js'
import { documentParams } from '../data/place.js'
import { useSession } from '../data/session.js'
import { Actor, Avatar, Deed, Reason, When } from '../parts/byline.js'
import { ChangeList } from '../parts/change-list.js'
import { Link } from '../parts/link.js'
import { Empty } from '../parts/status.js'

interface Props {
  readonly timeline: Timeline
  readonly entries: readonly TimelineEntry[]
  /** The document's own place, without a tab. */
  readonly here: Params
}

function Step({
  entry,
  timeline,
  here,
  isPresent,
}: Omit<Props, 'entries'> & { entry: TimelineEntry; isPresent: boolean }) {
  const { preview } = useSession()
  const { point, hasAfter, hasBefore, contextId, revision } = entry
  const restore = (at: string) => preview({ kind: 'restore', params: { ...documentParams(timeline), at } })
  const canRestore = timeline.can.restore
  return (
    <li class="step">
      <Avatar of={entry} />
      <article class="card">
        <header>
          <div class="grow">
            <h2>
              <Actor of={entry} /> <Deed of={entry} /> <When at={entry.at} />
            </h2>
            <Reason of={entry.reason} />
          </div>
          {revision !== undefined && <span class="muted revision">Revision {revision}</span>}
        </header>
        {entry.isBroken && (
          <p class="broken">
            The state after this change cannot be known: a write near it was not recorded, or a row was altered.
          </p>
        )}
        <ChangeList of={entry} shown={entry.kind === 'update' ? 8 : 3} />
        <footer>
          {hasAfter && <Link to={{ ...here, tab: 'state', at: point }}>View state</Link>}
          {hasAfter && !isPresent && <Link to={{ ...here, tab: 'compare', from: point }}>Compare with now</Link>}
          {contextId && <Link to={{ contextId }}>Whole request</Link>}
          <span class="grow" />
          {canRestore && hasAfter && !isPresent && entry.kind !== 'delete' && (
            <button type="button" onClick={() => restore(point)}>
              Restore this version…
            </button>
          )}
          {canRestore && hasBefore && entry === timeline.entries.at(-1) && !timeline.next && (
            <button type="button" onClick={() => restore(`${point}^`)}>
              Restore the version before…
            </button>
          )}
        </footer>
      </article>
    </li>
  )
}

export function TimelineTab({ entries, ...rest }: Props) {
  if (entries.length === 0) return <Empty title="No recorded changes">Its history starts with its next write.</Empty>
  return (
    <ol class="timeline">
      {entries.map((entry, index) => (
        <Fragment key={entry.point}>
          {entry.breakAfter && (
            <li class="step">
              <span class="avatar gap" aria-hidden="true">
                !
              </span>
              <article class="card break">
                <header>
                  <div>
                    <h2>A break in the history</h2>
                    <p class="reason">The document changed here, and nothing recorded who did it, or when.</p>
                  </div>
                </header>
                <ChangeList of={entry.breakAfter} shown={8} />
              </article>
            </li>
          )}
          <Step entry={entry} isPresent={index === 0 && !entry.breakAfter} {...rest} />
        </Fragment>
      ))}
    </ol>
  )
}
