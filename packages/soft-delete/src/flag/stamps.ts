import type { AnyModel, Context } from '@goosetrail/core'
import { castAt, idIfDocument } from '@goosetrail/core/internal'
import type { Doc, Update } from '@goosetrail/core/kit'
import type { Flag } from './flag.js'
import { writesPath } from './request.js'

/** Paths and the values to store there. Undefined removes a path. */
export type Stamps = Doc

/** A stamp as the model stores it at `path`. A document stands for its `_id`. Throws Mongoose's cast error. */
export const castStamp = (model: AnyModel, path: string, value: unknown): unknown =>
  value === undefined || value === null ? undefined : castAt(model, path, idIfDocument(value))

/** The context's actor for `deletedBy`. One that does not fit the field is left out, and fails nothing. */
export function actorFor(flag: Flag, model: AnyModel, context: Context): unknown {
  try {
    return flag.by && castStamp(model, flag.by, context.actor)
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

/** Adds stamps to an update. A path that the update writes itself is left to it. */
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
