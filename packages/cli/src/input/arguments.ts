import { type AnyModel, castId } from '@goosetrail/core'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { InvalidArgumentError } from 'commander'
import { describeFailure, wrongUse } from '../output/failure.js'

export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    const value = /^\d+$/.test(text.trim()) ? Number(text) : Number.NaN
    if (value >= least && value <= most) return value
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`
    throw new InvalidArgumentError(`Give a whole number, ${range}.`)
  }

/** A shell variable that is not set arrives as an empty text, which must not count as an option that was left out. */
export function someText(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It is empty.')
  return text
}

/** Names with commas between them. The option may also be repeated. */
export const names = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((name) => someText(name).trim()),
]

function parseJson(model: AnyModel, name: string, text: string): unknown {
  try {
    return model.base.mongo.BSON.EJSON.parse(text)
  } catch (error) {
    throw wrongUse(`${name} must be JSON, with its keys in double quotes: ${describeFailure(error)}`)
  }
}

export function parseFilter(model: AnyModel, text: string): Doc {
  const filter = parseJson(model, '--filter', text)
  if (isDoc(filter)) return filter
  throw wrongUse('--filter must be a JSON object, such as \'{"status":"closed"}\'.')
}

/** An id as the model stores it. Where the schema does not give its type, Extended JSON can: `{"$oid":"…"}`. */
export function parseId(model: AnyModel, text: string): unknown {
  const isJson = text.startsWith('{') && model.schema.path('_id')?.instance !== 'String'
  const id = text.trim() === '' ? undefined : castId(model, isJson ? parseJson(model, 'The id', text) : text)
  if (id === undefined) throw wrongUse(`'${text}' cannot be the id of a document of ${model.modelName}.`)
  return id
}
