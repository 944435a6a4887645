import type { AnyModel, Change, ModelTarget } from '@goosetrail/core'
import { callMethod } from '@goosetrail/core/internal'
import { type Doc, isDoc, type Path, type Source, valueAt, type Write } from '@goosetrail/core/kit'
import type { Document } from 'mongoose'
import { drop } from './tracked-state.js'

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

const propertyOf = (document: unknown, include: Include) =>
  pathOf(include).reduce((value, key) => (value as Doc | undefined)?.[key], document)

/** An unsaved row, which casts the values and adds defaults. A falsy value gives way to the option of the same name. */
function rowWith(patches: AnyModel, includes: readonly Include[], source: Source, read: (include: Include) => unknown) {
  const orOption = (value: unknown, { from }: Include) => value || (source.options[from] ?? value)
  return new patches(Object.fromEntries(includes.map((include) => [include.name, orOption(read(include), include)])))
}

/** Whether an include may take its value from the call, which a follower knows nothing of. */
export const needsSource = (includes: readonly Include[], model: AnyModel, { options, document }: Source): boolean =>
  includes.some((include) => options[include.from] !== undefined || (document && !isStored(model, include)))

const PLAIN = { depopulate: true, getters: false, virtuals: false }

/** The included fields of a row. A value that does not fit is left out, and a job's row has none. */
export function includedValues(includes: readonly Include[], target: ModelTarget, patches: AnyModel, change?: Change) {
  const { model, unrecorded } = target
  const stored = change?.after ?? change?.before
  const read = (include: Include) => {
    const path = pathOf(include)
    if (isStored(model, include) || unrecorded.touches(path)) return unrecorded.map(valueAt(stored, path), drop, path)
    const computed = model.schema.pathType(include.from) === 'virtual'
    return propertyOf(change?.source.document ?? (computed ? model.hydrate(stored) : stored), include)
  }
  const recorded = includes.filter(({ from }) => !unrecorded(from))
  const cast = change && callMethod<Doc>(rowWith(patches, recorded, change.source, read), 'toObject', PLAIN)
  return Object.fromEntries(includes.map(({ name }) => [name, cast?.[name]]))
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
  const { source } = write
  const document = source.document as Document | undefined
  const known = includes.filter((include) => {
    const { from } = include
    if (isStored(model, include)) return document && !source.query && callMethod(document, 'isSelected', from)
    return document || source.options[from] !== undefined || model.schema.pathType(from) !== 'virtual'
  })
  if (known.length === 0) return
  const names = known.map(({ name }) => name)
  const row = rowWith(patches, known, source, (include) => propertyOf(document, include))
  await callMethod(row, 'validate', names)
}
