import { GoosetrailError } from '@goosetrail/core'

/** A failure whose message is fit for the browser. */
export class HttpError extends GoosetrailError {
  readonly status: number
  readonly details: object | undefined

  constructor(status: number, code: string, message: string, details?: object) {
    super(code, message)
    this.status = status
    this.details = details
  }
}

/** The one answer for all that is refused, so that it does not say what exists. */
export const forbidden = () => new HttpError(403, 'FORBIDDEN', 'You are not allowed to do this, or it does not exist.')

export const badRequest = (message: string) => new HttpError(400, 'INVALID_ARGUMENT', message)

/** Other packages' messages may name models, ids and values, so each known failure gets words of its own. */
const KNOWN = new Map<string, readonly [number, string]>([
  ['INVALID_CURSOR', [400, '`cursor` must be the `next` of an earlier page.']],
  ['INVALID_DATE', [400, 'A time must be an ISO date, or a duration before now such as 7d.']],
  ['VERSION_NOT_FOUND', [404, 'The history holds no state of this document at that point.']],
  ['HISTORY_BROKEN', [409, 'This state cannot be known: a write near it was not recorded, or a row was altered.']],
  ['NOT_RECORDED', [409, 'This state cannot be known: only a log saw the change, and a log keeps no whole states.']],
  [
    'RESTORE_CONFLICT',
    [409, 'The document has changed since the preview, or a unique value is taken. Nothing was restored.'],
  ],
  ['CONTENTION', [409, 'The documents kept changing. Try again.']],
  [
    'FOLLOWER_BEHIND',
    [503, 'The newest changes are not recorded yet, as the follower is behind. Try again in a moment.'],
  ],
])

export function failureOf(error: unknown): HttpError {
  if (error instanceof HttpError) return error
  const code = error instanceof GoosetrailError ? error.code : ''
  const [status, message] = KNOWN.get(code) ?? []
  if (status && message) return new HttpError(status, code, message)
  return new HttpError(500, 'INTERNAL', "Something went wrong on the server. The application's log has the cause.")
}
