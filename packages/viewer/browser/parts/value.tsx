import type { Json } from '../../src/shapes.js'
import { isObject, timeOf } from '../data/words.js'

const ISO_DATE = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/

/** Text that could pass for another type, or whose ends would not show. */
const NEEDS_QUOTES = /^(|true|false|null|-?[\d.]+)$|^\s|\s$/

function Members({ value }: { value: { [key: string]: Json } }) {
  const { $cut, ...members } = value
  const isCut = typeof $cut === 'string'
  const entries = Object.entries(isCut ? members : value)
  const cut = isCut && (
    <>
      <span class="text">{$cut}</span> <span class="pill">cut: too large to show</span>
    </>
  )
  if (entries.length === 0) return cut || <span class="literal">{'{ }'}</span>
  return (
    <>
      <dl class="members">
        {entries.map(([key, child]) => (
          <div key={key}>
            <dt>{key}</dt>
            <dd>
              <Value value={child} />
            </dd>
          </div>
        ))}
      </dl>
      {cut}
    </>
  )
}

/** A stored value. It only ever becomes text nodes. */
export function Value({ value }: { value: Json }) {
  if (isObject(value))
    return value.$masked === true ? <span class="pill masked">masked</span> : <Members value={value} />
  if (Array.isArray(value)) {
    if (value.length === 0) return <span class="literal">[ ]</span>
    return (
      <ol class={value.some((element) => isObject(element) || Array.isArray(element)) ? 'elements' : 'elements inline'}>
        {value.map((element, index) => (
          <li key={index}>
            <Value value={element} />
          </li>
        ))}
      </ol>
    )
  }
  if (typeof value !== 'string') return <span class="literal">{String(value)}</span>
  if (ISO_DATE.test(value) && !Number.isNaN(Date.parse(value)))
    return (
      <time class="literal" dateTime={value} title={value}>
        {timeOf(value)}
      </time>
    )
  return <span class="text">{NEEDS_QUOTES.test(value) ? `"${value}"` : value}</span>
}
