import { randomUUID } from 'node:crypto'
import type { ContextInput } from '@goosetrail/core'
import { badRequest, forbidden } from '../http/http-error.js'
import { LIMITS } from '../limits.js'
import type { Access } from './access.js'

/** The context of a restore or an undo. Its actor comes from the application alone, never from the request's body. */
export async function trailOf({ settings, request }: Access, reason: string | undefined): Promise<ContextInput> {
  if (reason !== undefined && reason.length > LIMITS.reasonLength)
    throw badRequest(`\`reason\` takes at most ${LIMITS.reasonLength} characters.`)
  const actor = await (async () => settings.actor?.(request))().catch(() => undefined)
  if (settings.actor && (actor === undefined || actor === null)) throw forbidden()
  return { id: randomUUID(), actor, reason }
}
