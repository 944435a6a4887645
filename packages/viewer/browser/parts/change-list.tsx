import { diffWordsWithSpace } from 'diff'
import { useMemo, useState } from 'preact/hooks'
import type { Change, Changes, Json } from '../../src/shapes.js'
import { plural } from '../data/words.js'
import { Value } from './value.js'

const LONG_TEXT = 48

/** How much unchanged text stays on each side of a difference. */
const AROUND = 160

const shorten = (text: string) =>
  text.length > 3 * AROUND ? `${text.slice(0, AROUND)} […] ${text.slice(-AROUND)}` : text

const Side = ({ value, isOld }: { value: Json; isOld?: boolean }) => (
  <div class={isOld ? 'side old' : 'side new'}>
    <span class="sign" role="img" aria-label={isOld ? 'was' : 'now'}>
      {isOld ? '−' : '+'}
    </span>
    <div>
      <Value value={value} />
    </div>
  </div>
)

function wordsOf({ from, to }: Change) {
  if (typeof from !== 'string' || typeof to !== 'string' || Math.max(from.length, to.length) < LONG_TEXT)
    return undefined
  const parts = diffWordsWithSpace(from, to, { timeout: 100 })
  return parts?.some(({ added, removed, value }) => !added && !removed && value.trim()) ? parts : undefined
}

function Difference({ change }: { change: Change }) {
  const { from, to, moves } = change
  const words = useMemo(() => wordsOf(change), [change])
  if (moves)
    return (
      <div class="sides stacked">
        {moves.map((move) => (
          <div key={move.to} class="side moved">
            <span class="move">
              moved {move.from} → {move.to}
            </span>
            <div>
              <Value value={move.value} />
            </div>
          </div>
        ))}
      </div>
    )
  if (words)
    return (
      <p class="words text">
        {words.map(({ added, removed, value }, index) =>
          added ? <ins key={index}>{value}</ins> : removed ? <del key={index}>{value}</del> : shorten(value),
        )}
      </p>
    )
  return (
    <div class="sides">
      {from !== undefined && <Side value={from} isOld />}
      {to !== undefined && <Side value={to} />}
      {from === undefined && to === undefined && <span class="muted">The value was not recorded.</span>}
    </div>
  )
}

const pathOf = ({ field, path }: Change) =>
  path?.map((key, depth) => (typeof key === 'number' ? `[${key}]` : depth > 0 ? `.${key}` : key)).join('') ?? field

/** Changes field by field. Those past the first `shown` are folded. */
export function ChangeList({ of: { changes, cutChanges }, shown = 100 }: { of: Changes; shown?: number }) {
  const [isOpen, setOpen] = useState(false)
  const folds = changes.length > shown + 1 || (shown === 0 && changes.length > 0)
  const visible = folds && !isOpen ? changes.slice(0, shown) : changes
  return (
    <div class="changes">
      {visible.length > 0 && (
        <dl>
          {visible.map((change, index) => (
            <div key={index} class="change">
              <dt>{pathOf(change)}</dt>
              <dd>
                <Difference change={change} />
              </dd>
            </div>
          ))}
        </dl>
      )}
      {folds && (
        <button type="button" class="quiet fold" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? 'Show less' : `Show ${plural(changes.length - shown, shown > 0 ? 'more field' : 'field')}`}
        </button>
      )}
      {cutChanges && <p class="muted fold">{plural(cutChanges, 'more change')} cannot be shown. An export has all.</p>}
    </div>
  )
}
