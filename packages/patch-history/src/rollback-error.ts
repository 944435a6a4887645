import { GoosetrailError } from '@goosetrail/core'

/** A rollback to something that is not an earlier patch of the document. */
export class RollbackError extends GoosetrailError {
  override name = 'RollbackError'

  constructor(message: string) {
    super('ROLLBACK_REFUSED', message)
  }

  // An application can load both the ESM and the CommonJS copy of this class.
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof GoosetrailError && value.code === 'ROLLBACK_REFUSED'
  }
}
