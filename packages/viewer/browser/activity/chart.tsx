import { useState } from 'preact/hooks'
import type { Chart as ChartData } from '../../src/shapes.js'
import type { Params } from '../data/api.js'
import { go } from '../data/place.js'
import { useLoad } from '../data/use-load.js'
import { plural, timeOf } from '../data/words.js'
import { Link } from '../parts/link.js'

type Bar = ChartData['bars'][number]

const describe = ({ count, more, from }: Bar) =>
  `${more ? 'At least ' : ''}${plural(count, 'change')} from ${timeOf(from)}`

/** The bars are one stop for the Tab key, and the arrow keys move among them. */
function moveFocus(event: KeyboardEvent) {
  const own = event.currentTarget as HTMLElement
  const all = [...(own.parentElement?.querySelectorAll('button') ?? [])]
  const index = all.indexOf(own as HTMLButtonElement)
  const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: all.length - 1 }[event.key]
  if (next === undefined) return
  event.preventDefault()
  all[next]?.focus()
}

function Bars({ chart: { bars, count, more }, filters }: { chart: ChartData; filters: Params }) {
  const [pointed, setPointed] = useState<Bar>()
  const counts = bars.flatMap((bar) => bar.count || []).sort((a, b) => a - b)
  const [usual = 0, highest = 1] = [counts[(counts.length - 1) >> 1], counts.at(-1)]
  const tallest = bars.find((bar) => bar.count === highest)
  const [first, last] = [bars[0], bars.at(-1)] as [Bar, Bar]
  const before = new Date(Date.parse(first.to)).toISOString()
  return (
    <figure class="chart">
      <figcaption>
        <strong>
          {more && 'More than '}
          {plural(count, 'change')}
        </strong>
        <span class="muted">{pointed ? describe(pointed) : 'Choose a bar to narrow the feed'}</span>
      </figcaption>
      <div class="bars">
        {bars.map((bar) =>
          bar.count === 0 ? (
            <span key={bar.from} />
          ) : (
            <button
              key={bar.from}
              type="button"
              class={bar.count >= Math.max(20, 5 * usual) ? 'spike' : undefined}
              // By the square root, so that one large write does not flatten all the rest.
              style={{ '--height': `${Math.sqrt(bar.count / highest) * 100}%` }}
              aria-label={describe(bar)}
              tabIndex={bar === tallest ? 0 : -1}
              onClick={() => go({ ...filters, from: bar.from, to: bar.to })}
              onKeyDown={moveFocus}
              onFocus={() => setPointed(bar)}
              onMouseEnter={() => setPointed(bar)}
              onMouseLeave={() => setPointed(undefined)}
            />
          ),
        )}
      </div>
      <p class="axis muted">
        <span>
          {timeOf(first.from)} {first.more && <Link to={{ ...filters, to: before }}>Earlier</Link>}
        </span>
        <span>{timeOf(last.to)}</span>
      </p>
    </figure>
  )
}

export function Chart({ filters }: { filters: Params }) {
  const { data, error } = useLoad<ChartData>('chart', filters)
  if (error) return <p class="muted chart-failure">The chart could not be drawn. {error.message}</p>
  if (!data) return <div class="chart pending" role="status" aria-label="Loading the chart" />
  return data.bars.length > 0 ? <Bars chart={data} filters={filters} /> : null
}
