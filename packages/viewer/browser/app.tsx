import { useEffect, useRef, useState } from 'preact/hooks'
import type { Overview } from '../src/shapes.js'
import { ActivityView } from './activity/activity-view.js'
import type { Params } from './data/api.js'
import { usePlace } from './data/place.js'
import { SessionContext, type Write } from './data/session.js'
import { useLoad } from './data/use-load.js'
import { durationOf } from './data/words.js'
import { BINS, DeletedView } from './deleted-view.js'
import { DocumentView } from './document/document-view.js'
import { Link } from './parts/link.js'
import { Loaded } from './parts/status.js'
import { WriteDialog } from './writing/write-dialog.js'

/** A follower that is this far back is worth a warning. */
const LATE_MS = 15_000

function Follower({ of: { hasLeader, lagMs } }: { of: NonNullable<Overview['follower']> }) {
  const words = `${hasLeader ? 'Follower' : 'Follower stopped,'} ${durationOf(lagMs)} behind`
  return <span class={hasLeader && lagMs < LATE_MS ? 'pill' : 'badge warning'}>{words}</span>
}

function View({ view, place }: { view: string; place: Params }) {
  if (view === 'document') return <DocumentView key={`${place.model} ${place.id}`} place={place} />
  return view === 'trash' || view === 'archive' ? (
    <DeletedView bin={view} place={place} />
  ) : (
    <ActivityView place={place} />
  )
}

export function App() {
  const place = usePlace()
  const view = ['document', 'trash', 'archive'].find((name) => name === place.view) ?? 'activity'
  const load = useLoad<Overview>('overview')
  const { models = [], writable, follower } = load.data ?? {}
  const [write, setWrite] = useState<Write>()
  const [outcome, setOutcome] = useState<string>()
  // Each write outdates all that is shown, which a new key loads afresh.
  const [writes, setWrites] = useState(0)
  const main = useRef<HTMLElement>(null)
  const screen = `${view} ${place.id} ${place.contextId} ${writes}`
  const firstScreen = useRef<string | undefined>(screen)
  useEffect(() => {
    document.title = `${view === 'document' ? place.model : view.replace(/^./, (letter) => letter.toUpperCase())} · History`
    if (firstScreen.current === screen) return
    firstScreen.current = undefined
    main.current?.focus({ preventScroll: true })
    scrollTo(0, 0)
  }, [screen])
  useEffect(() => setOutcome(undefined), [place])

  function close(words?: string) {
    setWrite(undefined)
    if (words === undefined) return
    setOutcome(words)
    setWrites(writes + 1)
  }

  return (
    <>
      <header class="top">
        <div>
          <span class="brand">History</span>
          <nav class="tabs" aria-label="Sections">
            <Link to={{}} current={view === 'activity'}>
              Activity
            </Link>
            {Object.entries(BINS).map(
              ([name, { title, has }]) =>
                models.some(has) && (
                  <Link key={name} to={{ view: name }} current={view === name}>
                    {title}
                  </Link>
                ),
            )}
          </nav>
          <span class="grow" />
          {follower && <Follower of={follower} />}
          {writable === false && <span class="pill">Read-only</span>}
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <div role="status">{outcome && <p class="note success">{outcome}</p>}</div>
        <Loaded load={load}>
          {(overview) => (
            <SessionContext.Provider value={{ ...overview, preview: setWrite }}>
              <View key={writes} view={view} place={place} />
            </SessionContext.Provider>
          )}
        </Loaded>
        {write && <WriteDialog write={write} close={close} />}
      </main>
    </>
  )
}
