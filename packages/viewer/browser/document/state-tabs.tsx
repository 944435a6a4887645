import type { Blame, Comparison, State, Timeline, TimelineEntry } from '../../src/shapes.js'
import type { Params } from '../data/api.js'
import { documentParams, go } from '../data/place.js'
import { useSession } from '../data/session.js'
import { useLoad } from '../data/use-load.js'
import { plural } from '../data/words.js'
import { Actor, Avatar, Reason, When } from '../parts/byline.js'
import { ChangeList } from '../parts/change-list.js'
import { Empty, Loaded } from '../parts/status.js'
import { Value } from '../parts/value.js'
import { PointPicker, pointsIn } from './point-picker.js'

interface Props {
  readonly place: Params
  /** What names the document to the API. */
  readonly params: Params
  readonly timeline: Timeline
  readonly entries: readonly TimelineEntry[]
}

const Omitted = ({ paths }: { paths: readonly string[] }) =>
  paths.length > 0 ? <p class="muted">The history does not hold: {paths.join(', ')}.</p> : null

export function StateTab({ place, params, timeline, entries }: Props) {
  const { preview } = useSession()
  const at = place.at ?? (timeline.status === 'deleted' ? [...pointsIn(entries).keys()][1] : undefined) ?? 'now'
  const load = useLoad<State>('state', { ...params, at })
  const atMoment = (local: string) => local && go({ ...place, at: new Date(local).toISOString() })
  return (
    <>
      <div class="filters">
        <PointPicker label="State at" value={at} entries={entries} choose={(point) => go({ ...place, at: point })} />
        <label class="moment">
          Or at a moment
          <input type="datetime-local" step="1" onChange={(event) => atMoment(event.currentTarget.value)} />
        </label>
        {timeline.can.restore && at !== 'now' && load.data?.document && (
          <button
            type="button"
            onClick={() => preview({ kind: 'restore', params: { ...documentParams(timeline), at } })}
          >
            Restore this version…
          </button>
        )}
      </div>
      <Loaded load={load}>
        {({ document, omitted }) =>
          document === null ? (
            <Empty title="No document">It did not exist at that point.</Empty>
          ) : (
            <>
              <div class="card state">
                <Value value={document} />
              </div>
              <Omitted paths={omitted} />
            </>
          )
        }
      </Loaded>
    </>
  )
}

export function CompareTab({ place, params, entries }: Props) {
  const { from = [...pointsIn(entries).keys()].at(-1) ?? 'now', to = 'now' } = place
  const load = useLoad<Comparison>('compare', { ...params, from, to })
  return (
    <>
      <div class="filters">
        <PointPicker label="From" value={from} entries={entries} choose={(point) => go({ ...place, from: point })} />
        <PointPicker label="To" value={to} entries={entries} choose={(point) => go({ ...place, to: point })} />
      </div>
      <Loaded load={load}>
        {(comparison) => (
          <>
            {comparison.changes.length === 0 ? (
              <Empty title="No differences">The document is the same at both points.</Empty>
            ) : (
              <section class="card">
                <header>
                  <h2>
                    <strong>{plural(comparison.changes.length + (comparison.cutChanges ?? 0), 'difference')}</strong>
                  </h2>
                </header>
                <ChangeList of={comparison} />
              </section>
            )}
            <Omitted paths={comparison.omitted} />
          </>
        )}
      </Loaded>
    </>
  )
}

export function BlameTab({ params }: Props) {
  return (
    <Loaded load={useLoad<Blame>('blame', params)}>
      {({ fields }) =>
        fields.length === 0 ? (
          <Empty title="No fields to show">No recorder holds this document's last state.</Empty>
        ) : (
          <dl class="card blame">
            {fields.map(({ field, value, entry }) => (
              <div key={field}>
                <dt>{field}</dt>
                <dd class="value">
                  <Value value={value} />
                </dd>
                <dd class="line">
                  {entry && <Avatar of={entry} />}
                  {entry ? (
                    <div class="grow">
                      <Actor of={entry} /> <When at={entry.at} />
                      <Reason of={entry.reason} />
                    </div>
                  ) : (
                    <span class="muted">No recorded change set this value.</span>
                  )}
                </dd>
              </div>
            ))}
          </dl>
        )
      }
    </Loaded>
  )
}
