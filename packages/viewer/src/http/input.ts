import { type Doc, isDoc } from '@goosetrail/core/kit'
import { LIMITS } from '../limits.js'
import { badRequest, HttpError } from './http-error.js'

// All input is flat text under known names, so none of it can become an operator or a pattern.

export type Input<Name extends string> = Partial<Record<Name, string>>

function inputOf<Name extends string>(pairs: Iterable<[string, unknown]>, names: readonly Name[]): Input<Name> {
  const input: Input<string> = {}
  for (const [name, value] of pairs) {
    if (!names.includes(name as Name))
      throw badRequest(`${JSON.stringify(name.slice(0, 40))} is unknown here. This route takes: ${names.join(', ')}.`)
    if (name in input) throw badRequest(`\`${name}\` is given twice.`)
    if (typeof value !== 'string') throw badRequest(`\`${name}\` must be text.`)
    if (value.length > LIMITS.parameterLength || value.includes('\0'))
      throw badRequest(`\`${name}\` takes at most ${LIMITS.parameterLength} characters, and no null character.`)
    input[name] = value === '' ? undefined : value
  }
  return input
}

export const parametersOf = <Name extends string>(url: URL, names: readonly Name[]) => inputOf(url.searchParams, names)

export function required<Name extends string>(input: Input<Name>, name: Name): string {
  const value = input[name]
  if (value === undefined) throw badRequest(`\`${name}\` is required.`)
  return value
}

export function oneOf<Choice extends string>(name: string, value: string | undefined, ...choices: Choice[]) {
  if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined
  throw badRequest(`\`${name}\` must be one of: ${choices.join(', ')}.`)
}

export const flag = (name: string, value: string | undefined): boolean =>
  ['true', '1'].includes(oneOf(name, value, 'true', 'false', '1', '0') ?? '')

export function pageSize(limit: string | undefined): number {
  if (limit === undefined) return LIMITS.pageSize
  if (/^[1-9]\d*$/.test(limit) && Number(limit) <= LIMITS.largestPage) return Number(limit)
  throw badRequest(`\`limit\` must be a whole number from 1 to ${LIMITS.largestPage}.`)
}

async function textOf({ body, headers }: Request): Promise<string> {
  const tooLarge = () => new HttpError(413, 'BODY_TOO_LARGE', `A body takes at most ${LIMITS.bodyBytes} bytes.`)
  if (Number(headers.get('content-length')) > LIMITS.bodyBytes) throw tooLarge()
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of body ?? []) {
    size += chunk.length
    if (size > LIMITS.bodyBytes) throw tooLarge()
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}

function parse(text: string): Doc {
  try {
    const body: unknown = JSON.parse(text)
    if (isDoc(body)) return body
  } catch {
    // Refused below, as any other body that is no object.
  }
  throw badRequest('The body must be a JSON object.')
}

/** The members of a JSON body, as text. `flags` names those that may be booleans. The point `at` may be a revision's number. */
export async function bodyOf<Name extends string>(request: Request, names: readonly Name[], flags: readonly Name[]) {
  const pairs = Object.entries(parse(await textOf(request))).map(([name, value]): [string, unknown] => [
    name,
    (flags.includes(name as Name) && typeof value === 'boolean') || (name === 'at' && Number.isSafeInteger(value))
      ? String(value)
      : value,
  ])
  return inputOf(pairs, [...names, ...flags])
}
