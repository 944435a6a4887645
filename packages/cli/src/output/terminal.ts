import { render, type Text } from './text.js'
import { toJson } from './values.js'

export interface OutputStream {
  readonly isTTY?: boolean | undefined
  readonly columns?: number | undefined
  write(text: string, done: (error?: Error | null) => void): unknown
}

export interface Streams {
  readonly stdout: OutputStream
  readonly stderr: OutputStream
  readonly env: Readonly<Record<string, string | undefined>>
}

const CLEAR_LINE = '\r\x1b[K'

/** All that the command writes goes through here. Results go to stdout, and the rest to stderr. */
export class Terminal {
  isJson = false
  /** Undefined leaves it to the stream and the environment. */
  colour: boolean | undefined
  /** What stdout failed with. `EPIPE` only means that its reader has seen enough. */
  outputError: NodeJS.ErrnoException | undefined
  readonly #streams: Streams
  #written: Promise<unknown> = Promise.resolve()
  #hasStatus = false
  #result: 'none' | 'listing' | 'ended' = 'none'

  constructor(streams: Streams) {
    this.#streams = streams
  }

  /** The width that a status line may have, or undefined where none can be redrawn. */
  get statusWidth(): number | undefined {
    const { stderr, env } = this.#streams
    return stderr.isTTY && env.TERM !== 'dumb' ? (stderr.columns || 80) - 1 : undefined
  }

  #inColour(stream: OutputStream): boolean {
    const { NO_COLOR, TERM } = this.#streams.env
    return this.colour ?? Boolean(stream.isTTY && !NO_COLOR && TERM !== 'dumb')
  }

  /** Writes text that holds nothing stored, such as the help, or that is escaped already. */
  write(name: 'stdout' | 'stderr', text: string): void {
    if (name === 'stdout' && this.outputError) return
    this.clearStatus()
    const written = new Promise<void>((resolve) => {
      this.#streams[name].write(text, (error) => {
        if (error && name === 'stdout') this.outputError ??= error
        resolve()
      })
    })
    this.#written = Promise.all([this.#written, written])
  }

  /** A line of the result for people. Under `--json` it is left out. */
  print(...text: Text[]): void {
    if (!this.isJson) this.write('stdout', `${render(text, this.#inColour(this.#streams.stdout))}\n`)
  }

  /** A line beside the result. */
  note(...text: Text[]): void {
    this.write('stderr', `${render(text, this.#inColour(this.#streams.stderr))}\n`)
  }

  /** The result for scripts, or the rest of it after its entries. Only the first is written, so that there is one. */
  json(result: object): void {
    if (!this.isJson || this.#result === 'ended') return
    const text = toJson(result)
    this.write('stdout', `${this.#result === 'listing' ? `],${text.slice(1)}` : text}\n`)
    this.#result = 'ended'
  }

  /** One of the result's `entries`, of which there may be too many to hold in memory. */
  jsonEntry(entry: object): void {
    this.write('stdout', (this.#result === 'listing' ? ',' : '{"entries":[') + toJson(entry))
    this.#result = 'listing'
  }

  /** Draws a line that the next one replaces. */
  status(text: string): void {
    this.#hasStatus = false
    this.write('stderr', CLEAR_LINE + render(text, false).slice(0, this.statusWidth))
    this.#hasStatus = true
  }

  clearStatus(): void {
    if (!this.#hasStatus) return
    this.#hasStatus = false
    this.write('stderr', CLEAR_LINE)
  }

  /** Resolves when the readers have taken all that was written. */
  async flush(): Promise<void> {
    await this.#written
  }
}
