import { type AnyModel, GoosetrailError, type ModelTarget, targetOf } from '@goosetrail/core'
import { isDiscriminatorFor, type RegisteredModel, type RowReader, registryOf } from '@goosetrail/core/internal'
import { type Doc, didYouMean, fingerprint, type RecordedHistory, type RowSource } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { inlineRows } from './inline-rows.js'
import { layoutReader } from './layout-reader.js'

/** One recorder's rows of one collection's documents, in one place. */
export interface Source extends RowSource {
  readonly history: RecordedHistory
  readonly reader: RowReader
  /** Orders the sources of a connection, in the same way in every process. Those of a collection go by precedence. */
  readonly key: string
  /** For a history inside its documents: the array that holds it. */
  readonly inlineField?: string
}

/** A base model with its discriminators, and the recorders of any of them. */
export interface RecordedCollection {
  readonly model: AnyModel
  readonly target: ModelTarget
  /** The base model first. */
  readonly members: readonly RegisteredModel[]
  /** By precedence. */
  readonly sources: readonly Source[]
}

function sourcesOf(target: ModelTarget, history: RecordedHistory): Source[] {
  const { inline } = history
  const inside = inline
    ? [{ side: inlineRows(target, inline), layout: inline.layout, filter: {}, inlineField: inline.field }]
    : []
  return [...history.sources(), ...inside].map((source) => {
    const reader = history.reader ?? layoutReader(source.layout)
    // A source that does not know `_id` cannot tell which change of a large write is its own, so it speaks last.
    const rank = String(reader.precedence + (reader.keyPath ? 1000 : 0)).padStart(4, '0')
    const key = [target.name, target.raw.collectionName, rank, source.side.name, fingerprint(source.filter)].join(' ')
    return { ...source, history, reader, key }
  })
}

const byKey = (a: Source, b: Source) => (a.key < b.key ? -1 : 1)

/** The collections of a connection whose models have plugins. Some may have no recorder. */
export function recordedCollections(connection: Connection): RecordedCollection[] {
  const registered = registryOf(connection)
  return registered
    .filter(({ target }) => !target.base)
    .map((base) => {
      const { model, target } = base
      const members = [base, ...registered.filter((each) => each.target.base === target)]
      const all = [...new Set(members.flatMap(({ histories }) => histories))].flatMap((history) =>
        sourcesOf(target, history),
      )
      const sources = [...new Map(all.toReversed().map((source) => [source.key, source])).values()].sort(byKey)
      return { model, target, members, sources }
    })
}

/** The collections that a model's name, or a model, stands for. Throws `UNKNOWN_MODEL` if there is none. */
export function collectionsOf(connection: Connection, given: unknown): RecordedCollection[] {
  // A model that Mongoose has made for another collection is only listed once it has been used.
  if (typeof given === 'function' && 'modelName' in given) targetOf(given as AnyModel)
  const all = recordedCollections(connection)
  const isIt = ({ model }: RegisteredModel) => model === given || model.modelName === given
  const found = all.filter(({ members }) => members.some(isIt))
  if (found.length > 0) return found
  const names = all.flatMap(({ members }) => members.map(({ model }) => model.modelName))
  const name = modelNameOf(given)
  if (name === undefined) {
    const advice = Array.isArray(given) ? ', and not a list. Ask for each model in turn' : ''
    throw new GoosetrailError('UNKNOWN_MODEL', `\`model\` must be one model or its name${advice}.`)
  }
  const hint = didYouMean(name, names)
  const shown = JSON.stringify(name.slice(0, 64))
  throw new GoosetrailError('UNKNOWN_MODEL', `This connection has no model ${shown} with a Goosetrail plugin.${hint}`)
}

export function modelNameOf(given: unknown): string | undefined {
  const name = typeof given === 'function' ? (given as AnyModel).modelName : given
  return typeof name === 'string' ? name : undefined
}

/** The model that a document belongs to: its discriminator's, or else the base. */
export function memberFor({ members }: RecordedCollection, document: Doc | null | undefined): RegisteredModel {
  return members.find(({ model }) => isDiscriminatorFor(model, document)) ?? (members[0] as RegisteredModel)
}

/** The `skip` that pauses soft delete. It is empty where no model has that, as an unknown name gives a warning. */
export const softDeleteIn = ({ members }: RecordedCollection): string[] =>
  members.some(({ trash }) => trash) ? ['soft-delete'] : []
