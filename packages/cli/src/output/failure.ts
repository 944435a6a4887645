import { GoosetrailError } from '@goosetrail/core'

export const wrongUse = (message: string): GoosetrailError => new GoosetrailError('WRONG_USE', message)

/** A password that is not percent-encoded may hold anything, so all up to the last `@` of the line goes. */
export const hidePasswords = (text: string): string => text.replace(/(:\/\/[^:\s/]*:).*@/g, '$1***@')

export const UNREADABLE_URI =
  'The connection string cannot be read. Its form is mongodb://user:password@host:port/database, ' +
  'with any of : / ? # [ ] @ % in the password percent-encoded.'

/** The driver's complaints about a connection string quote pieces of it, which may be pieces of the password. */
const QUOTES_URI = /^(Unable to parse|Invalid URL|Invalid connection string|Protocol and host list|URI malformed)/

/** What went wrong, on one line. */
export function describeFailure(error: unknown): string {
  const { name, message = String(error) } = Object(error) as Partial<Error>
  if (QUOTES_URI.test(message)) return UNREADABLE_URI
  const line = hidePasswords(String(message).replace(/\s*\n\s*/g, ' '))
  return name?.endsWith('ServerSelectionError') ? `The server cannot be reached: ${line}` : line || String(name)
}
