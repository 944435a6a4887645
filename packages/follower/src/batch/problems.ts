import { GoosetrailError } from '@goosetrail/core'

export function gapError(model: string, why: string): GoosetrailError {
  const problem = `${model}: some writes cannot be recorded one by one, because ${why}.`
  return new GoosetrailError(
    'FOLLOWER_GAP',
    `${problem} A patch history gets their net difference, and other recorders miss them.`,
  )
}

export function unreadableError(model: string, cause: unknown): GoosetrailError {
  const problem = `${model}: a value in an encrypted field could not be decrypted. Rows hold it sealed, as it was stored.`
  return new GoosetrailError('UNREADABLE_SECRET', `${problem} ${Object(cause).message}`, { cause })
}
