import { isDoc } from '@goosetrail/core/kit'

/** An actor that is an object with an `_id` stands for that id. Its other fields may be a user's secrets. */
export const actorIdOf = (actor: unknown): unknown => (isDoc(actor) ? (actor._id ?? actor) : actor)
