import type { AnyModel, Context } from '@goosetrail/core'
import type { Doc, Update } from '@goosetrail/core/kit'
import type { Flag } from './flag.js'
import { writesPath } from './request.js'

/** Paths and the values to store there. Undefined removes a path. */
export type Stamps = Doc

/** A value as the model stores it at `path`. A document stands for its `_id`. Throws Mongoose's cast error. */
export function castFor(model: AnyModel, path: string, value: unknown): unknown {
  if (value === undefined || value === null) return undefined
  const plain = (value as Doc).$isMongooseDocumentPrototype ? (value as Doc)._id : value
  const type = model.schema.path(path) as unknown as { castForQuery(operator: null, value: unknown): unknown }
  return type ? type.castForQuery(null, plain) : plain
}

/** The context's actor for `deletedBy`. One that does not fit the field is left out, and fails nothing. */
export function actorFor(flag: Flag, model: AnyModel, context: Context): unknown {
  try {
    return flag.by && castFor(model, flag.by, context.actor)
  } catch {
    return undefined
  }
}

export function hidingStamps(flag: Flag, values: { at?: Date; by?: unknown; id?: unknown }): Stamps {
  const stamps: Stamps = { [flag.field]: true }
  for (const stamp of ['at', 'by', 'id'] as const) {
    const path = flag[stamp]
    if (path) stamps[path] = values[stamp]
  }
  return stamps
}

export const showingStamps = (flag: Flag): Stamps => ({
  ...hidingStamps(flag, {}),
  [flag.field]: flag.storesFalse ? false : undefined,
})

/** Adds stamps to an update. Where the update has its own say about a path, that stands. */
export function withStamps(update: Update, stamps: Stamps): Update {
  if (Array.isArray(update)) {
    const values = Object.entries(stamps).map(([path, $literal]) => [
      path,
      $literal === undefined ? '$$REMOVE' : { $literal },
    ])
    return [...update, { $set: Object.fromEntries(values) }]
  }
  const added: Record<string, Doc> = {}
  for (const [path, value] of Object.entries(stamps)) {
    if (writesPath(update, path)) continue
    const operator = value === undefined ? '$unset' : '$set'
    added[operator] ??= { ...(update[operator] as Doc) }
    added[operator][path] = value ?? 1
  }
  return { ...update, ...added }
}
