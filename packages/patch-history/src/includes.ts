import type { AnyModel, Change, ModelTarget } from '@goosetrail/core'
import { type Doc, isDoc, type Path, type Source, valueAt, type Write } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { callMethod } from './document-members.js'

/** A field that each row copies from the document or from the call's options. */
export interface Include {
  readonly name: string
  readonly from: string
  readonly definition: unknown
}

export function includesOf(definitions: Readonly<Doc> = {}): Include[] {
  return Object.entries(definitions).map(([name, given]) => {
    if (!isDoc(given)) return { name, from: name, definition: given }
    const { from = name, ...definition } = given
    return { name, from: from as string, definition }
  })
}

export const pathOf = ({ from }: Include): Path => from.split('.')

const isStored = (model: AnyModel, { from }: Include) => /^(real|nested)$/.test(model.schema.pathType(from))

/** A falsy property gives way to the option of the same name. */
const orOption = (value: unknown, { from }: Include, { options }: Source) => value || (options[from] ?? value)

function propertyOf(document: unknown, { from }: Include): unknown {
  return from.split('.').reduce((value, key) => (value as Doc | undefined)?.[key], document)
}

/** The included fields of a change's row, cast and with their defaults. A value that does not fit is left out. */
export function includedValues(
  includes: readonly Include[],
  target: ModelTarget,
  patches: AnyModel,
  change: Change,
): Doc {
  const { model, unrecorded } = target
  const stored = change.after ?? change.before
  const read = (include: Include) => {
    const path = pathOf(include)
    if (isStored(model, include) || unrecorded.touches(path))
      return unrecorded.map(valueAt(stored, path), () => undefined, path)
    const computed = model.schema.pathType(include.from) === 'virtual'
    return propertyOf(change.source.document ?? (computed ? model.hydrate(stored) : stored), include)
  }
  const given = includes
    .filter((include) => !unrecorded(include.from))
    .map((include) => [include.name, orOption(read(include), include, change.source)])
  const cast = callMethod<Doc>(new patches(Object.fromEntries(given)), 'toObject', {
    depopulate: true,
    getters: false,
    virtuals: false,
  })
  return Object.fromEntries(includes.map(({ name }) => [name, cast[name]]))
}

/** The calls whose includes mongoose-patch-history validated. Refusing any other would break a call that works today. */
const VALIDATED = new Set(['insertOne', 'updateOne', 'updateMany', 'findOneAndUpdate'])

/** Refuses a write, before anything is stored, if a value that is already known fails its include's validation. */
export async function validateIncludes(
  includes: readonly Include[],
  model: AnyModel,
  patches: AnyModel,
  write: Write,
): Promise<undefined> {
  if (!VALIDATED.has(write.method) || (write.intent && write.intent !== 'rollback')) return
  const document = write.source.document as Document | undefined
  const known = includes.filter((include) => {
    if (isStored(model, include))
      return document && !write.source.query && callMethod(document, 'isSelected', include.from)
    return (
      document || write.source.options[include.from] !== undefined || model.schema.pathType(include.from) !== 'virtual'
    )
  })
  if (known.length === 0) return
  const given = known.map((include) => [include.name, orOption(propertyOf(document, include), include, write.source)])
  await callMethod(
    new patches(Object.fromEntries(given)),
    'validate',
    known.map(({ name }) => name),
  )
}
