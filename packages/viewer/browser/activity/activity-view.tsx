import { useEffect } from 'preact/hooks'
import type { RequestGroup, Requests } from '../../src/shapes.js'
import { apiUrl, type Params } from '../data/api.js'
import { useSession } from '../data/session.js'
import { usePages } from '../data/use-load.js'
import { nameOf } from '../data/words.js'
import { Empty, Loaded, More } from '../parts/status.js'
import { Chart } from './chart.js'
import { Filters } from './filters.js'
import { RequestCard } from './request-card.js'

const FILTERS = ['actor', 'contextId', 'model', 'id', 'field', 'kind', 'from', 'to']

/** A page ends early at a large request, so a few more are fetched until the screen is full. */
const [ENOUGH_GROUPS, MOST_UNASKED_PAGES] = [8, 4]

/** Joins the parts of a request that lie on several pages. */
function groupsIn(pages: readonly Requests[]): Map<string, RequestGroup> {
  const groups = new Map<string, RequestGroup>()
  for (const group of pages.flatMap((page) => page.groups)) {
    const [first] = group.entries
    const key = first?.contextId ?? `${first?.collection} ${first?.point}`
    const earlier = groups.get(key)
    groups.set(key, earlier?.more ? earlier : { ...group, entries: [...(earlier?.entries ?? []), ...group.entries] })
  }
  return groups
}

export function ActivityView({ place }: { place: Params }) {
  const { models } = useSession()
  const filters = Object.fromEntries(FILTERS.map((name) => [name, place[name]]))
  const load = usePages<Requests>('requests', filters)
  const groups = groupsIn(load.pages)
  const isShort = !filters.contextId && groups.size < ENOUGH_GROUPS && load.pages.length < MOST_UNASKED_PAGES
  useEffect(() => (isShort ? load.more?.() : undefined), [isShort, load.pages.at(-1)])

  const named = [...groups.values()].flatMap(({ entries }) => entries).filter(({ actor }) => typeof actor !== 'object')
  const canExport = models.some(({ name, can }) => can.export && (!filters.model || name === filters.model))
  const isFiltered = Object.values(filters).some(Boolean)
  return (
    <>
      <div class="heading">
        <h1>Activity</h1>
        {canExport && (
          <div class="actions">
            <a class="button" href={apiUrl('export', { ...filters, format: 'csv' })} download>
              Export CSV
            </a>
            <a class="button" href={apiUrl('export', { ...filters, format: 'jsonl' })} download>
              Export JSON Lines
            </a>
          </div>
        )}
      </div>
      <Filters filters={filters} actors={new Map(named.map((entry) => [String(entry.actor), nameOf(entry)]))} />
      {(load.data || !load.error) && <Chart filters={filters} />}
      <Loaded load={load}>
        {() => (
          <>
            {groups.size === 0 && (
              <Empty title={isFiltered ? 'No changes match' : 'No changes yet'}>
                {isFiltered ? 'Try a longer time, or fewer filters.' : 'Writes to recorded models will appear here.'}
              </Empty>
            )}
            {[...groups].map(([key, group]) => (
              <RequestCard key={key} group={group} filters={filters} />
            ))}
            <More load={load} />
          </>
        )}
      </Loaded>
    </>
  )
}
