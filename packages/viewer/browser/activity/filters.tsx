import type { Params } from '../data/api.js'
import { go } from '../data/place.js'
import { useSession } from '../data/session.js'
import { shortId } from '../data/words.js'
import { Link } from '../parts/link.js'
import { Field } from './field.js'

const PERIODS = { '1h': 'Last hour', '24h': 'Last 24 hours', '7d': 'Last 7 days', '30d': 'Last 30 days' }

const isDate = (text: string | undefined): text is string => /^\d{4}-/.test(text ?? '') && Date.parse(text ?? '') > 0

/** A moment as a `datetime-local` field takes it. */
function localOf(text: string | undefined): string {
  if (!isDate(text)) return ''
  const date = new Date(text)
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19)
}

/** The end of a range takes in its whole last second. */
const isoOf = (local: string, ms: number) => (local ? new Date(Date.parse(local) + ms).toISOString() : undefined)

export function Filters({ filters, actors }: { filters: Params; actors: ReadonlyMap<string, string> }) {
  const { models } = useSession()
  const { model, from, to, contextId, id } = filters
  const set = (changed: Params) => go({ ...filters, ...changed })
  const bind = (name: string) => ({
    onChange: (event: Event) => set({ [name]: (event.target as HTMLSelectElement).value }),
  })
  const names = new Set(models.filter(({ recorded }) => recorded).map(({ name }) => name))
  const fields = new Set(models.filter(({ name }) => !model || name === model).flatMap((each) => each.fields))
  const isRange = Boolean(to) || isDate(from)
  const periods = from && !isRange && !Object.hasOwn(PERIODS, from) ? { ...PERIODS, [from]: `Last ${from}` } : PERIODS
  function choosePeriod(period: string) {
    const today = new Date(new Date().setHours(0, 0, 0, 0)).toISOString()
    set({ from: period === 'range' ? today : period, to: undefined })
  }
  return (
    <search class="filters">
      <Field
        label="Actor"
        type="text"
        list="actors"
        placeholder="Anyone"
        value={filters.actor ?? ''}
        commit={(actor) => set({ actor })}
      />
      <label>
        Model
        <select value={model ?? ''} {...bind('model')}>
          <option value="">All models</option>
          {[...(model ? names.add(model) : names)].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </label>
      <Field
        label="Field"
        type="text"
        list="fields"
        placeholder="Any field"
        value={filters.field ?? ''}
        commit={(field) => set({ field })}
      />
      <label>
        Kind
        <select value={filters.kind ?? ''} {...bind('kind')}>
          <option value="">Any kind</option>
          <option value="create">Created</option>
          <option value="update">Updated</option>
          <option value="delete">Deleted</option>
        </select>
      </label>
      <label>
        Time
        <select value={isRange ? 'range' : (from ?? '')} onChange={(event) => choosePeriod(event.currentTarget.value)}>
          <option value="">Any time</option>
          {Object.entries(periods).map(([value, words]) => (
            <option key={value} value={value}>
              {words}
            </option>
          ))}
          <option value="range">Between…</option>
        </select>
      </label>
      {isRange &&
        (['from', 'to'] as const).map((end) => (
          <Field
            key={end}
            label={end === 'from' ? 'From' : 'To'}
            type="datetime-local"
            value={localOf(filters[end])}
            commit={(local) => set({ [end]: isoOf(local, end === 'to' ? 999 : 0) })}
          />
        ))}
      {Object.values(filters).some(Boolean) && (
        <p class="chips">
          {contextId && <span class="pill">Request {shortId(contextId)}</span>}
          {id && <span class="pill">Document {shortId(id)}</span>}
          <Link to={{}}>Clear filters</Link>
        </p>
      )}
      <datalist id="actors">
        {[...actors].map(([value, name]) => (
          <option key={value} value={value} label={name} />
        ))}
      </datalist>
      <datalist id="fields">
        {[...fields].map((field) => (
          <option key={field} value={field} />
        ))}
      </datalist>
    </search>
  )
}
