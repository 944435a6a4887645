import type { Context } from '@goosetrail/core'
import { groupBy, statementTo, withMongooseStamps } from '@goosetrail/core/internal'
import { type Doc, fingerprint, valueAt } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { memberFor, softDeleteIn } from '../recorded-collections.js'
import { modelOf, type Plan } from './plan.js'

/** The plans in rounds, each of which only waits for the rounds before it. It adds those that they wait for. */
function inRounds(plans: readonly Plan[]): Plan[][] {
  const rounds = new Map<Plan, number>()
  function roundOf(plan: Plan): number {
    if (!rounds.has(plan)) rounds.set(plan, Math.max(-1, ...plan.waitsFor.map(roundOf)) + 1)
    return rounds.get(plan) as number
  }
  for (const plan of plans) roundOf(plan)
  return [...groupBy(rounds.keys(), roundOf)].sort(([a], [b]) => a - b).map(([, round]) => round)
}

/** Hiding and showing keep soft delete's intents, by which the logs name them. */
function intentOf({ reversal, current, wanted }: Plan): string {
  const { trash } = memberFor(reversal.collection, current?.exact)
  if (!trash || !current || !wanted || trash.isHidden(current.exact) === trash.isHidden(wanted)) return 'undo'
  return trash.isHidden(wanted) ? trash.intents.hide : trash.intents.show
}

/** In a transaction nobody else can change the documents, so those that get the same update share a statement. */
function operationsFor(plans: readonly Plan[], isAtomic: boolean, now: Date): Doc[] {
  const operations: Doc[] = []
  const shared = new Map<string, unknown[]>()
  for (const plan of plans) {
    const { current, wanted, reversal } = plan
    const document = wanted && withMongooseStamps(modelOf(plan).schema, wanted, !current, now)
    if (!current) {
      operations.push({ insertOne: { document } })
      continue
    }
    const statement = document ? (statementTo(current.exact, document) as Doc) : {}
    const verb = document ? ('update' in statement ? 'update' : 'replace') : 'delete'
    if (!isAtomic || verb === 'replace') {
      operations.push({
        [`${verb}One`]: { filter: { _id: { $eq: reversal.id } }, ...statement, trail: { expect: current } },
      })
      continue
    }
    const key = fingerprint(statement)
    if (shared.get(key)?.push(reversal.id)) continue
    const $in = [reversal.id]
    shared.set(key, $in)
    operations.push({ [`${verb}Many`]: { filter: { _id: { $in } }, ...statement } })
  }
  return operations.map(forOneIfSingle)
}

/** A write to one document takes fewer commands than one to many. */
function forOneIfSingle(operation: Doc): Doc {
  const [[method, statement]] = Object.entries(operation) as [[string, Doc]]
  const ids = valueAt(statement, ['filter', '_id', '$in']) as unknown[] | undefined
  return ids?.length === 1
    ? { [method.replace('Many', 'One')]: { ...statement, filter: { _id: { $eq: ids[0] } } } }
    : operation
}

/** Writes plans of one collection, and reports each document that it has written. One that has changed is left. */
export async function applyPlans(
  plans: readonly Plan[],
  context: Context,
  session: ClientSession | undefined,
  written: (count: number) => void,
): Promise<void> {
  const count = (result: { insertedCount: number; matchedCount: number; deletedCount: number }) =>
    written(result.insertedCount + result.matchedCount + result.deletedCount)
  for (const round of inRounds(plans)) {
    for (const [intent, own] of groupBy(round, intentOf)) {
      const [{ reversal }] = own as [Plan]
      // Soft delete is paused so that it does not cascade: what the context's own cascade did has its own plans.
      const trail = { ...context, intent, unscoped: true, skip: softDeleteIn(reversal.collection) }
      const operations = operationsFor(own, session !== undefined, new Date())
      await reversal.collection.target.collection
        .bulkWrite(operations, { session, trail, softDelete: false })
        .then(count, (error) => {
          if (error.result?.insertedCount !== undefined) count(error.result)
          throw error
        })
    }
  }
}
