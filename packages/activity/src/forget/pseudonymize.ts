import type { Context, ModelTarget } from '@goosetrail/core'
import { idKey } from '@goosetrail/core/internal'
import { childOf, type Doc, isDoc, valueAt, withPath } from '@goosetrail/core/kit'
import { actorForms } from '../feed/query.js'
import type { Source } from '../recorded-collections.js'

/** A person, and the random id that is to stand for them. */
export class Pseudonym {
  readonly forms: readonly unknown[]
  readonly #keys: ReadonlySet<string>
  readonly #id: unknown

  constructor(bson: ModelTarget['bson'], actor: unknown, id: unknown) {
    const inner = isDoc(actor) ? [actor._id, actor.id] : []
    this.forms = [actor, ...inner].flatMap((each) => actorForms(bson, each))
    // A log keeps an ObjectId as JSON text.
    this.#keys = new Set([...this.forms, ...this.forms.map((form) => JSON.stringify(String(form)))].map(idKey))
    this.#id = id
  }

  /** Whether a value is the person: their id, or an object with that id. */
  names(value: unknown): boolean {
    return [value, childOf(value, '_id'), childOf(value, 'id')].some(
      (each) => each !== undefined && this.#keys.has(idKey(each)),
    )
  }

  /** The pseudonym in place of a value, as text where that was text. */
  for(value: unknown): unknown {
    if (typeof value !== 'string') return this.#id
    return value.startsWith('"') ? JSON.stringify(String(this.#id)) : String(this.#id)
  }

  /** Picks what names the person at any of these paths. */
  filterAt(paths: readonly string[]): Doc {
    return {
      $or: paths
        .flatMap((path) => [path, `${path}._id`, `${path}.id`])
        .map((path) => ({ [path]: { $in: this.forms } })),
    }
  }
}

export const userPathsOf = ({ layout, reader }: Pick<Source, 'layout' | 'reader'>): string[] => [
  ...new Set([`${layout.context}.actor`, ...(layout.actor ? [layout.actor] : []), ...(reader.userFields ?? [])]),
]

/** A row in which the person has their pseudonym. If its context is one of theirs, it loses the reason and `meta`. */
export function pseudonymized(
  source: Pick<Source, 'layout' | 'reader'>,
  row: Doc,
  person: Pseudonym,
  contexts: ReadonlySet<unknown>,
): Doc {
  const { layout } = source
  const contextPath = layout.context.split('.')
  const context = valueAt(row, contextPath) as Context | undefined
  const acted = person.names(context?.actor)
  let result = row
  for (const path of userPathsOf(source)) {
    const value = valueAt(row, path.split('.'))
    // A format may keep the actor's name and address, without their id.
    const isCopy = acted && path === layout.actor && isDoc(value)
    if (isCopy || person.names(value)) result = withPath(result, path.split('.'), person.for(value)) as Doc
  }
  const isTheirs = acted || contexts.has(context?.id) || (result !== row && context?.actor === undefined)
  return isTheirs
    ? (['reason', 'meta'].reduce<unknown>(
        (rest, key) => withPath(rest, [...contextPath, key], undefined),
        result,
      ) as Doc)
    : result
}
