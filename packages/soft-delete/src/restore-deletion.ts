import { type AnyModel, discriminatorFilter, GoosetrailError, sessionOf } from '@goosetrail/core'
import { acknowledged, plainReply } from '@goosetrail/core/internal'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { dependantsOf } from './cascade.js'
import { type RestoreResult, restoreMatches } from './restore.js'
import { setupOf } from './setup.js'
import { checkRestorable } from './unique.js'

export interface RestoreOptions {
  readonly session?: ClientSession | null
}

export async function restoreDeletion(model: AnyModel, id: unknown, options: RestoreOptions): Promise<RestoreResult> {
  const owner = `trashOf(${model.modelName}).restore`
  checkOptions(owner, options, { session: is.session })
  const { flag, target } = setupOf(model)
  if (!flag.id) {
    const advice = 'Use softDelete with the option `deletionId: true`.'
    throw new GoosetrailError('INVALID_SCHEMA', `${owner} needs documents that hold their deletion's id. ${advice}`)
  }
  const models = [...dependantsOf(model)]
  if (!model.base.isObjectIdOrHexString(id)) return { acknowledged: true, restoredCount: 0 }
  const deletionId = new model.base.Types.ObjectId(String(id))
  const filterFor = (each: AnyModel) => ({ [setupOf(each).idField as string]: deletionId })

  const given = sessionOf(model, options)
  return target.transaction(
    async (transaction) => {
      const session = transaction ?? given
      for (const each of transaction ? [] : models) {
        const setup = setupOf(each)
        await checkRestorable(
          setup,
          { ...discriminatorFilter(each), ...filterFor(each), ...setup.flag.flagged },
          { session },
        )
      }
      const replying = { ...plainReply, ...acknowledged({ client: model.db.getClient() }, session) }
      let restoredCount = 0
      for (const each of models) {
        // A dependant's schema may not declare the id, and `strictQuery` would then drop the whole filter.
        const query = restoreMatches(each, 'restoreMany', filterFor(each), { ...replying, session, strictQuery: false })
        restoredCount += (await (query as unknown as Promise<RestoreResult>)).restoredCount
      }
      return { acknowledged: true, restoredCount }
    },
    { session: given },
  )
}
