import { formatDuration } from './dates.js'
import type { Terminal } from './terminal.js'
import { numeral } from './text.js'

const REDRAW_MS = 100
const PLAIN_LINE_MS = 10_000
const BAR_WIDTH = 20
/** A job that is this small and this quick needs no plain line besides its result. */
const [FEW, BRIEF_MS] = [100, 2000]

/** A job's sign of life: a bar on a terminal, and elsewhere a line early on and then every ten seconds. */
export class Progress {
  readonly #terminal: Terminal
  readonly #label: string
  readonly #started = performance.now()
  #shown = Number.NEGATIVE_INFINITY

  constructor(terminal: Terminal, label: string) {
    this.#terminal = terminal
    this.#label = label
    if (terminal.statusWidth) terminal.status(`${label}: starting`)
  }

  /** `total` may be an estimate. Once `done` has passed it, only the count and the rate are shown. */
  update(done: number, total?: number): void {
    const now = performance.now()
    const isBar = this.#terminal.statusWidth !== undefined
    if (now - this.#shown < (isBar ? REDRAW_MS : PLAIN_LINE_MS)) return
    const hasTotal = total !== undefined && total > 0 && done <= total
    const isBrief = done < FEW && now - this.#started < BRIEF_MS
    if (!isBar && (isBrief || done === total)) return
    this.#shown = now

    const perMs = done / Math.max(now - this.#started, 1)
    const figures = [
      hasTotal ? `${numeral(done)}/${numeral(total)}` : numeral(done),
      `${numeral(Math.round(perMs * 1000))}/s`,
      ...(hasTotal && done > 0 ? [`${formatDuration((total - done) / perMs)} left`] : []),
    ].join(', ')
    const share = hasTotal ? done / total : 0
    const bar = isBar ? `[${'#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')}] ` : ''
    const line = `${this.#label}: ${hasTotal ? `${bar}${Math.floor(share * 100)}% ` : ''}${figures}`
    if (isBar) this.#terminal.status(line)
    else this.#terminal.note(line)
  }
}
