import {
  documentOf,
  feedOfDocument,
  type Point,
  parsePoint,
  type RecordedDocument,
} from '@goosetrail/activity/internal'
import { castId } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import { badRequest, forbidden, HttpError } from '../http/http-error.js'
import { type Input, required } from '../http/input.js'
import type { ViewerAction } from '../options.js'
import { type Access, modelsOf, type Subject, subjectOf, subjectOfItem } from './access.js'
import { collectionNamed } from './choose-model.js'
import { idOfKey } from './id-text.js'
import { timeLimit } from './search.js'
import { searchable } from './visible-feed.js'

export const DOCUMENT = ['model', 'collection', 'id'] as const

export interface OpenDocument {
  readonly document: RecordedDocument
  readonly subject: Subject
  /** Throws unless these states may be used too. An id may once have been another discriminator's. */
  admit(...states: (Doc | null)[]): Promise<void>
}

/** The document that a request names, if the action is allowed on it. */
export async function openDocument(
  access: Access,
  input: Input<(typeof DOCUMENT)[number]>,
  action: ViewerAction,
): Promise<OpenDocument> {
  const model = required(input, 'model')
  const collection = searchable(timeLimit(access), await collectionNamed(access, model, input.collection))
  const id = castId(collection.model, idOfKey(collection.target.bson, required(input, 'id')))
  if (id === undefined) throw badRequest('That is no id that a document of this model can have.')
  const demand = async (subject: Subject) => {
    if (!(await access.may(action, subject))) throw forbidden()
  }
  await demand({ models: [collection.target.name, model], id })

  const document = await documentOf(collection, id)
  const newest = document.live ? undefined : (await feedOfDocument(document, {}, 1).next()).value
  if (!document.live && !newest) {
    // Where some discriminator is refused, a missing document must look like one of its.
    await demand({ models: modelsOf(collection), id })
    throw document.behind ?? new HttpError(404, 'NOT_FOUND', 'There is no such document, and no history of one.')
  }
  const subject = newest ? subjectOfItem(newest) : subjectOf(collection, document.id, document.live?.exact)
  await demand(subject)
  const admit = async (...states: (Doc | null)[]) => {
    if (states.some(Boolean)) await demand(subjectOf(collection, document.id, ...states))
  }
  return { document, subject, admit }
}

export function pointIn(name: string, text: string): Point {
  try {
    return parsePoint(text)
  } catch {
    throw badRequest(`\`${name}\` must be now, a revision, an ISO date, or an entry's point.`)
  }
}
