import { useState } from 'preact/hooks'
import type { Timeline } from '../../src/shapes.js'
import type { Params } from '../data/api.js'
import { documentParams } from '../data/place.js'
import { useSession } from '../data/session.js'
import { usePages } from '../data/use-load.js'
import { shortId } from '../data/words.js'
import { Link } from '../parts/link.js'
import { Failure, Loading, More } from '../parts/status.js'
import { BlameTab, CompareTab, StateTab } from './state-tabs.js'
import { TimelineTab } from './timeline-tab.js'

const TABS = { timeline: 'Timeline', state: 'State', compare: 'Compare', blame: 'Authors' }

export function DocumentView({ place }: { place: Params }) {
  const { preview } = useSession()
  const { model, collection, id } = place
  const tab = Object.hasOwn(TABS, place.tab ?? '') ? place.tab : 'timeline'
  // Not in the URL, so that no link reveals secrets on someone's screen unasked.
  const [reveals, setReveals] = useState(false)
  const params = { model, collection, id, reveal: reveals ? 'true' : undefined }
  const load = usePages<Timeline>('timeline', params)
  const timeline = load.data
  const entries = load.pages.flatMap((page) => page.entries)
  const here = { view: 'document', model, collection, id }
  const tabProps = timeline && { place, params, timeline, entries }
  return (
    <>
      <div class="heading">
        <div class="grow">
          <h1>
            <span class="model">{timeline?.model ?? model}</span>{' '}
            <span class="text">{timeline?.label ?? shortId(id ?? '')}</span>{' '}
            {timeline && timeline.status !== 'live' && (
              <span class="badge delete">{timeline.status === 'trashed' ? 'in the trash' : 'deleted'}</span>
            )}
          </h1>
          <p class="muted id">{id}</p>
        </div>
        <div class="actions">
          {(reveals || timeline?.can.reveal) && (
            <button type="button" onClick={() => setReveals(!reveals)}>
              {reveals ? 'Mask secrets' : 'Reveal secrets'}
            </button>
          )}
          {timeline?.can.restore && timeline.status !== 'live' && (
            <button
              type="button"
              class="primary"
              onClick={() => preview({ kind: 'restore', params: documentParams(timeline) })}
            >
              Restore…
            </button>
          )}
        </div>
      </div>
      {!tabProps && (load.error ? <Failure error={load.error} retry={load.retry} /> : <Loading />)}
      {tabProps && (
        <>
          <nav class="tabs" aria-label="Document">
            {Object.entries(TABS).map(([name, words]) => (
              <Link key={name} to={{ ...here, tab: name }} current={name === tab}>
                {words}
              </Link>
            ))}
          </nav>
          {timeline.isBehind && (
            <p class="note warning">
              The newest changes to this document are not recorded yet, as the follower is behind.
            </p>
          )}
          {tab === 'timeline' && <TimelineTab timeline={timeline} entries={entries} here={here} />}
          {tab === 'timeline' && <More load={load} />}
          {tab === 'state' && <StateTab {...tabProps} />}
          {tab === 'compare' && <CompareTab {...tabProps} />}
          {tab === 'blame' && <BlameTab {...tabProps} />}
        </>
      )}
    </>
  )
}
