import { inspect } from 'node:util'
import { type Doc, isDoc, mapChildren } from '../../1-values/doc.js'
import { DUPLICATE_KEY } from '../../3-server/server-errors.js'

const REDACTED = '[redacted]'

/** Whether a path that an error names may hold a secret. */
export type IsSensitive = (path: string) => boolean

type Failure = Error & Doc

const isFailure = (value: unknown): value is Failure => value instanceof Error

function reword(error: Failure, message: string): void {
  const old = error.message
  if (message === old) return
  // The stack starts with the message that the error was made with, which may be an earlier one.
  const frames = error.stack?.match(/(\n {4}at .*)*$/)?.[0] ?? ''
  error.message = message
  error.stack = `${error.name}: ${message}${frames}`
}

/** The ways in which a message may spell a value or a part of it, longest first. */
function spellingsOf(value: unknown, depth = 0): string[] {
  if (value === undefined || value === null) return []
  const own = [inspect(value)]
  try {
    own.push(String(value), JSON.stringify(value) ?? '')
  } catch {
    // A message cannot have spelt it in these ways either.
  }
  // Mongoose shortens a long text.
  if (typeof value === 'string') own.push(value.slice(0, 30))
  const plain = typeof Object(value).toObject === 'function' ? Object(value).toObject() : value
  const parts = depth < 8 && (Array.isArray(plain) || isDoc(plain)) ? Object.values(plain) : []
  return [...own, ...parts.flatMap((part) => spellingsOf(part, depth + 1))]
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
}

function scrub(message: string, value: unknown): string {
  const patterns = spellingsOf(value)
    .filter((spelling) => message.includes(spelling))
    .map((spelling) => {
      const literal = spelling.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
      // A short value is also part of many words.
      return spelling.length < 4 ? `(?<!\\w)${literal}(?!\\w)` : literal
    })
  return patterns.length === 0 ? message : message.replace(new RegExp(patterns.join('|'), 'g'), REDACTED)
}

function redactValue(error: Failure): void {
  if (error.value === REDACTED) return
  if (error.name === 'ObjectExpectedError' || error.name === 'ObjectParameterError') {
    reword(error, error.message.replace(/(?<=to (array|primitive value) |, got ).*/s, REDACTED))
    return
  }
  if (error.value === undefined || error.value === null) return
  const spelt = typeof error.stringValue === 'string' ? error.stringValue : undefined
  const message = spelt ? error.message.replace(spelt, `"${REDACTED}"`) : error.message
  reword(error, message === error.message ? scrub(message, error.value) : message)
  error.value = REDACTED
  if (spelt) error.stringValue = `"${REDACTED}"`
  // It is the caster's or the validator's own error, which may quote the value in any way.
  if (error.reason) error.reason = undefined
  if (isDoc(error.properties)) {
    error.properties = { ...error.properties, value: REDACTED, message: error.message, reason: undefined }
  }
}

function redactFilter(filter: unknown, isSensitive: IsSensitive): unknown {
  return mapChildren(filter, (condition, key) => {
    if (typeof key === 'number' || /^\$(and|or|nor)$/.test(key)) return redactFilter(condition, isSensitive)
    return isSensitive(key) ? REDACTED : condition
  })
}

function redactValidation(error: Failure, isSensitive: IsSensitive): void {
  const entries = Object.entries(error.errors as Doc).filter((entry): entry is [string, Failure] => isFailure(entry[1]))
  for (const [path, inner] of entries)
    redact(inner, (own) => isSensitive(path) || (own !== inner.path && isSensitive(own)))
  if (!entries.some(([path]) => isSensitive(path))) return
  reword(error, `${error._message}: ${entries.map(([path, inner]) => `${path}: ${inner.message}`).join(', ')}`)
}

function redactBulk(error: Failure, isSensitive: IsSensitive): void {
  const { validationErrors = [] } = (error.mongoose ?? error) as { validationErrors?: unknown[] }
  const listed = validationErrors.map((each) => (isFailure(each) ? each : Object(each).error)).filter(isFailure)
  for (const inner of listed) redact(inner, isSensitive)
  if (error.name === 'MongooseBulkWriteError') {
    const all = listed.map(({ message }) => message).join(', ')
    reword(
      error,
      `${error.message.replace(/(?<=errors: ).*/s, '')}${all.length > 200 ? `${all.slice(0, 200)}...` : all}`,
    )
  }
  // These hold the application's documents. They stay there to be read, but a logger passes over them.
  for (const holder of [error, error.mongoose, error.rawResult].filter(Boolean) as Doc[]) {
    for (const name of ['insertedDocs', 'results']) {
      if (Object.hasOwn(holder, name)) Object.defineProperty(holder, name, { enumerable: false })
    }
  }
  if (isDoc(Object(error.rawResult).mongoose)) Object.defineProperty(error.rawResult, 'mongoose', { enumerable: false })
}

/** An index on a secret holds something made from it, under a path inside it that the application does not know. */
function redactDuplicate(error: Failure, isSensitive: IsSensitive): void {
  const { keyPattern, keyValue } = error
  if (!isDoc(keyPattern) || !isDoc(keyValue)) return
  const isInner = (path: string) => path.endsWith('.i') && isSensitive(`${path}.i`)
  const outer = (doc: Doc, conceal: boolean) =>
    Object.fromEntries(
      Object.entries(doc).map(([path, value]) =>
        isInner(path) ? [path.slice(0, -2), conceal ? REDACTED : value] : [path, value],
      ),
    )
  Object.assign(error, { keyPattern: outer(keyPattern, false), keyValue: outer(keyValue, true) })
}

/** Takes the values of sensitive paths out of one of Mongoose's errors, in place. */
export function redact(error: unknown, isSensitive: IsSensitive): void {
  if (!isFailure(error)) return
  if (error.name === 'ValidationError' && isDoc(error.errors)) redactValidation(error, isSensitive)
  else if (/^Mongo(ose)?BulkWriteError$/.test(error.name)) redactBulk(error, isSensitive)
  else if (error.code === DUPLICATE_KEY) redactDuplicate(error, isSensitive)
  else if (error.name === 'DocumentNotFoundError') {
    const filter = redactFilter(error.filter, isSensitive)
    if (filter === error.filter) return
    const spelt = inspect(error.filter)
    const isDefault = error.message.includes(spelt)
    reword(error, isDefault ? error.message.replace(spelt, () => inspect(filter)) : scrub(error.message, error.filter))
    Object.assign(error, { filter, query: filter })
  } else {
    const path = error.name === 'ObjectParameterError' ? '' : error.path
    if (typeof path === 'string' && isSensitive(path)) redactValue(error)
  }
}
