import { isDoc } from '../1-values/doc.js'
import { sharedState } from '../1-values/shared-state.js'

const state = sharedState('object-actor', () => ({ hasWarned: false }))

/** A warning for the first actor in this process that looks like a lean user, who may have a password. */
export function warningForActor(actor: unknown): string | undefined {
  if (state.hasWarned || !isDoc(actor) || actor._id === undefined || Object.keys(actor).length === 1) return undefined
  state.hasWarned = true
  return 'The `actor` is a plain object with `_id` and other fields, and every row stores all of them, unencrypted. Name the actor by id: `actor: user._id`.'
}
