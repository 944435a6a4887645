import { type FeedItem, memberFor, type RecordedCollection, recordedCollections } from '@goosetrail/activity/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Settings, ViewerAction, ViewerRequest } from '../options.js'
import { idText } from './id-text.js'

/** A document, with each model that it has or may have belonged to. */
export interface Subject {
  readonly models: readonly string[]
  readonly id: unknown
}

export const modelsOf = ({ members }: RecordedCollection): string[] => members.map(({ model }) => model.modelName)

/** A document by its known states. With none, it could be of any discriminator, so all of them are asked for. */
export function subjectOf(collection: RecordedCollection, id: unknown, ...states: (Doc | null | undefined)[]): Subject {
  const known = states.flatMap((state) => (state ? memberFor(collection, state).model.modelName : []))
  return { id, models: known.length > 0 ? [...new Set([collection.target.name, ...known])] : modelsOf(collection) }
}

export function subjectOfItem({ collection, entry, states }: FeedItem): Subject {
  const { name } = collection.target
  if (!states && entry.model !== name) return { id: entry.id, models: [name, entry.model] }
  return subjectOf(collection, entry.id, states?.before, states?.after)
}

/** An export or an undo can pass any number of documents. */
const MOST_REMEMBERED = 10_000

/** One request, and what `authorize` lets it do. No answer outlives the request. */
export class Access {
  readonly settings: Settings
  readonly request: ViewerRequest
  readonly url: URL
  readonly #answers = new Map<string, Promise<boolean>>()

  constructor(settings: Settings, request: ViewerRequest) {
    this.settings = settings
    this.request = request
    this.url = new URL(request.url)
  }

  async #ask(action: ViewerAction, model?: string, id?: string): Promise<boolean> {
    try {
      const permission = { action, ...(model !== undefined && { model }), ...(id !== undefined && { id }) }
      return (await this.settings.authorize(this.request, permission)) === true
    } catch {
      return false
    }
  }

  allows(action: ViewerAction, model?: string, id?: string): Promise<boolean> {
    const key = JSON.stringify([action, model, id])
    if (this.#answers.size > MOST_REMEMBERED) this.#answers.clear()
    if (!this.#answers.has(key)) this.#answers.set(key, this.#ask(action, model, id))
    return this.#answers.get(key) as Promise<boolean>
  }

  /** Whether all these models may be read, and acted on. Without an id, it asks for the models alone. */
  async may(action: ViewerAction, { models, id }: Pick<Subject, 'models'> & Partial<Subject>): Promise<boolean> {
    const text = id === undefined ? undefined : idText(id)
    for (const each of new Set<ViewerAction>(['read', action])) {
      for (const model of models) {
        if (!(await this.allows(each, model))) return false
        if (text !== undefined && !(await this.allows(each, model, text))) return false
      }
    }
    return true
  }

  /** The collections whose base model is allowed. Their documents still have to be asked for. */
  async collections(action: ViewerAction = 'read'): Promise<RecordedCollection[]> {
    const all = recordedCollections(this.settings.connection)
    const allowed = await Promise.all(all.map(({ target }) => this.may(action, { models: [target.name] })))
    return all.filter((_, index) => allowed[index])
  }

  report(error: unknown): void {
    try {
      ;(this.settings.onError ?? console.error)(error)
    } catch {
      // A failing logger must not take the response with it.
    }
  }
}
