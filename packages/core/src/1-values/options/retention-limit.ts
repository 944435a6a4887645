import { GoosetrailError } from '../errors/goosetrail-error.js'

/** Which option holds the moment before which a job removes things: `before`, or its deprecated name `olderThan`. */
export function retentionLimitOf(owner: string, options: { before?: unknown; olderThan?: unknown } | undefined) {
  const [limit, second] = (['before', 'olderThan'] as const).filter((name) => options?.[name] !== undefined)
  if (!second) return limit
  const message = `${owner}: \`olderThan\` is another name for \`before\`. Give only \`before\`.`
  throw new GoosetrailError('INVALID_OPTION', message)
}
