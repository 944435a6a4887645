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
  #hasResult = false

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

  /** The result for scripts. Only the first is written, so that stdout holds one JSON value. */
  json(value: unknown): void {
    if (!this.#hasResult) this.jsonPart(`${toJson(value)}\n`)
  }

  /** A piece of a result that is too long to be held in memory. */
  jsonPart(text: string): void {
    this.#hasResult = true
    if (this.isJson) this.write('stdout', text)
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
