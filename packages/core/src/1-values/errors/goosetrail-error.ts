import type { Doc } from '../doc.js'

const brand = Symbol.for('goosetrail.error')

export interface GoosetrailErrorDetails {
  readonly cause?: unknown
  readonly stored?: boolean
  readonly rows?: readonly UnstoredRows[]
}

/** Rows that could not be stored, and the collection they were meant for. */
export interface UnstoredRows {
  readonly collection: string
  readonly rows: readonly Doc[]
}

/** The root of every error that Goosetrail throws. Tell them apart by `code`. */
export class GoosetrailError extends Error {
  override name = 'GoosetrailError'
  readonly code: string
  /** On `RECORD_FAILED` and `AMEND_FAILED`: whether the write itself stands. */
  declare readonly stored?: boolean
  /** On `RECORD_FAILED` when the write stands: the rows that are missing. */
  declare readonly rows?: readonly UnstoredRows[]

  constructor(code: string, message: string, { cause, stored, rows }: GoosetrailErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause })
    this.code = code
    if (stored !== undefined) this.stored = stored
    // Not enumerable, so that logging the error does not print users' data.
    if (rows) Object.defineProperty(this, 'rows', { value: rows })
    Object.defineProperty(this, brand, { value: true })
  }

  // An application can load both the ESM and the CommonJS copy of this class.
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (typeof value !== 'object' || value === null) return false
    // biome-ignore lint/complexity/noThisInStatic: subclasses inherit this method, and must not match each other
    return this === GoosetrailError ? brand in value : Object.prototype.isPrototypeOf.call(this.prototype, value)
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
