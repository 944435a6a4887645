import { createTarget } from '@goosetrail/core/engine'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import { checkedLimits, limitRules, type PruneLimits, pruneRows } from '../prune-rows.js'
import { idForms } from '../reading/id-forms.js'
import { LAYOUT } from '../row-entry.js'
import { getLogHistoryModel } from './log-model.js'

export interface PruneOptions extends PruneLimits {
  /** With `singleCollection` it can be left out, to prune every model's rows. */
  readonly modelName?: string
  readonly singleCollection?: boolean
  readonly modelId?: unknown
  /** Default: the default connection. */
  readonly logConnection?: Connection
}

const rules = {
  ...limitRules,
  modelName: is.string,
  singleCollection: is.boolean,
  modelId: is.anything,
  logConnection: is.connection,
}

/** Deletes old rows from a log collection, and says how many. It needs no model with the plugin. */
export async function pruneLogHistory(options: PruneOptions): Promise<number> {
  const owner = '[mongoose-log-history] pruneLogHistory'
  checkOptions(owner, options, rules)
  const pruning = checkedLimits(owner, options ?? {})
  const { modelName, singleCollection, modelId, logConnection } = options
  const model = getLogHistoryModel(modelName, singleCollection, logConnection)
  // This also waits for the connection, as any call through the model does.
  if (!(await model.exists({}).session(null).read('primary'))) return 0

  const client = model.db.getClient()
  const collection = client.db(model.db.name).collection(model.collection.name)
  const side = createTarget({ client, collection, driver: model.base.mongo }).sideCollection(model.collection.name)
  const names = singleCollection && modelName ? [modelName] : undefined
  return pruneRows([{ side, names }], LAYOUT, modelId === undefined ? undefined : idForms(model.base, modelId), pruning)
}
