import type { Engine } from '@goosetrail/core/internal'
import type { Application } from '../application/application.js'
import { missingIndexes } from '../jobs/indexes.js'
import { formatDate, formatDuration } from '../output/dates.js'
import { describeFailure } from '../output/failure.js'
import { counted } from '../output/text.js'
import { formatValue } from '../output/values.js'
import { LATE_MS } from '../services/follow.js'
import { type Check, NO_TRANSACTIONS, verdict } from './check.js'
import { recordedSecrets } from './recorded-secrets.js'

const enginesOf = ({ models }: Application) =>
  models.filter(({ histories }) => histories.length > 0).map(({ target }) => target as unknown as Engine)

async function checkIndexes(application: Application): Promise<Check> {
  const missing = (await missingIndexes(application)).map(({ collection, key }) => `${collection} ${formatValue(key)}`)
  const failed = `${counted(missing.length, 'index is', 'indexes are')} missing.`
  return verdict('indexes', missing, 'No index is missing.', failed, 'Run `goosetrail indexes`.')
}

function checkSecrets(application: Application): Check {
  const paths = recordedSecrets(application)
  const failed = `${counted(paths.length, 'field looks secret, and is', 'fields look secret, and are')} recorded in plaintext.`
  const fix = 'Encrypt each, or give its path `trail: false`. If recording it is meant, say so with `trail: true`.'
  return verdict('secrets', paths, 'No field that looks secret is recorded in plaintext.', failed, fix)
}

async function checkTopology(application: Application): Promise<Check[]> {
  const isStandalone = (await application.core.topologyOf(application.connection.getClient())) === 'standalone'
  if (!isStandalone || enginesOf(application).every((engine) => engine.setting('transactions') === 'never')) return []
  const fix = `${NO_TRANSACTIONS.fix} To go without, say so with configure({ transactions: 'never' }).`
  return [{ ...NO_TRANSACTIONS, status: 'failed', fix }]
}

async function checkFollower(application: Application): Promise<Check> {
  const name = 'follower'
  const status = await application.core.followerStatusOf(application.connection)
  const fix = 'Start `goosetrail follow`, or call follow(connection) in the application.'
  if (!status) {
    const waiting = enginesOf(application).filter((engine) => engine.setting('capture') === 'stream')
    if (waiting.length === 0)
      return { name, status: 'note', message: "No follower has run, so other programs' writes are not recorded." }
    const message = `No follower has run, and capture: 'stream' needs one.`
    return { name, status: 'failed', message, details: waiting.map((engine) => engine.name), fix }
  }
  const { hasLeader, lagMs, lastError } = status
  const details = lastError ? [`last error, at ${formatDate(lastError.at)}: ${describeFailure(lastError)}`] : []
  const lag = `${formatDuration(lagMs)} behind`
  if (!hasLeader)
    return { name, status: 'failed', message: `No follower is running. The rows are ${lag}.`, details, fix }
  if (lagMs < LATE_MS) return { name, status: 'ok', message: `The follower is running, ${lag}.`, details }
  const advice = 'If the lag does not shrink, look for errors in the log of its process.'
  return { name, status: 'failed', message: `The follower is ${lag}.`, details, fix: advice }
}

/** Looks at the application's own models and database. It only reads. */
export async function* applicationChecks(application: Application): AsyncGenerator<Check> {
  yield* await checkTopology(application)
  yield await checkIndexes(application)
  yield checkSecrets(application)
  yield await checkFollower(application)
}
