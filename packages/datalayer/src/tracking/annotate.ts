import type { Trail } from '@goosetrail/core/engine'
import { asObjectId } from '../ids.js'
import type { Annotation } from '../layers/call-options.js'
import { idOfUser, type User } from '../layers/stamps.js'
import type { Tracking } from './options.js'

/** The user and the `meta` of a call as core's `trail` option. They travel with the write, as trackers are shared. */
export function annotate(tracking: Tracking, user: User | null | undefined, { meta, trail }: Annotation): Trail {
  const id = idOfUser(user)
  return {
    ...trail,
    actor: trail?.actor ?? (id instanceof Object ? (asObjectId(id) ?? id) : id),
    meta: { ...tracking.meta, ...trail?.meta, ...meta },
  }
}
