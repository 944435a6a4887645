import { GoosetrailError } from '@goosetrail/core'
import { createTarget } from '@goosetrail/core/engine'
import { idForms } from '@goosetrail/core/internal'
import { is } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { checkedLimits, type PruneLimits, pruneLogs } from '../prune.js'
import { allNames } from '../reading/log-collection.js'
import { LAYOUT } from '../row-entry.js'
import { COLLECTION } from '../trail.js'
import { getLogHistoryModel } from './log-model.js'

export interface PruneOptions extends PruneLimits {
  /** With `singleCollection` it can be left out, to prune every model's rows. */
  readonly modelName?: string
  readonly singleCollection?: boolean
  readonly modelId?: unknown
  /** For a model with a collection per tenant: the one whose rows to prune. */
  readonly collection?: string
  /** Default: the default connection. */
  readonly logConnection?: Connection
}

const rules = {
  modelName: is.string,
  singleCollection: is.boolean,
  modelId: is.anything,
  collection: is.string,
  logConnection: is.connection,
}

/** Deletes old rows from a log collection, and says how many. It needs no model with the plugin. */
export async function pruneLogHistory(options: PruneOptions): Promise<number> {
  const owner = '[mongoose-log-history] pruneLogHistory'
  const pruning = checkedLimits(owner, options ?? {}, options?.modelId, rules)
  const { modelName, singleCollection, modelId, collection: tenant, logConnection } = options
  const unset = (['modelName', 'collection'] as const).find((name) => name in options && !options[name])
  if (unset)
    throw new GoosetrailError('INVALID_OPTION', `${owner}: \`${unset}\` is undefined. Give it, or leave it out.`)
  const model = getLogHistoryModel(modelName, singleCollection, logConnection)
  // A call through the model waits for the connection to open.
  if (model.db.readyState !== 1) await model.exists({}).session(null)

  const client = model.db.getClient()
  const collection = client.db(model.db.name).collection(model.collection.name)
  const side = createTarget({ client, collection, driver: model.base.mongo }).sideCollection(model.collection.name)
  const names = singleCollection && modelName ? [modelName] : await allNames(side, LAYOUT)
  const ids = 'modelId' in options ? idForms(model.base.mongo.BSON, modelId) : undefined
  const filter = {
    model: { $in: names },
    ...(ids && { model_id: { $in: ids } }),
    ...(tenant && { [COLLECTION]: tenant }),
  }
  if (ids && !tenant) {
    const $match = { ...filter, [COLLECTION]: { $exists: true } }
    const $group = { _id: '$model', tenants: { $addToSet: `$${COLLECTION}` } }
    for await (const _ of side.aggregate([{ $match }, { $group }, { $match: { 'tenants.1': { $exists: true } } }])) {
      const message = `${owner}: documents in several collections have this \`modelId\`. Name one in \`collection\`.`
      throw new GoosetrailError('INVALID_OPTION', message)
    }
  }
  return pruneLogs([{ side, filter }], LAYOUT, pruning, COLLECTION)
}
