import type { Write } from '../2-contract/operation.js'
import { checkStream, followedModelOf } from '../3-server/follower/following.js'
import type { Engine } from './engine.js'

/** What a follower has to do with a write: it `records` it, or it only `sees` it, and must be able to tell that it is ours. */
export type FollowerRole = 'records' | 'sees'

/** False for nearly every write under inline capture, which then never asks whether there is a follower. */
export const mayMeetFollower = (engine: Engine, write: Write): boolean =>
  engine.plugins.recorders.length > 0 && (write.skip.length > 0 || engine.setting('capture') === 'stream')

/** Undefined if no follower reads the collection. Throws if the model is to stream, and its writes would be lost. */
export async function followerRoleIn(engine: Engine, write: Write): Promise<FollowerRole | undefined> {
  const streams = engine.setting('capture') === 'stream'
  if (streams) await checkStream(engine)
  const forgets = write.intent === 'forget'
  const model = await followedModelOf(engine, { fresh: forgets })
  if (model === undefined) return undefined
  // The caller of a transaction may read its rows before the commit, when no follower can have seen the write.
  const defers = streams && !forgets && !write.options.session?.inTransaction()
  return defers && model === (engine.host.discriminator?.base ?? engine).name ? 'records' : 'sees'
}
