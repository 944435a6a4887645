import type { Context } from '@goosetrail/core'
import { collect, idKey } from '@goosetrail/core/internal'
import type { Image } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import type { RecordedCollection } from '../recorded-collections.js'
import { canOverwrite } from './conflict.js'
import { type Plan, planFor } from './plan.js'
import { type Reversal, reversalsOf } from './reversal.js'
import { noteFieldsSetAgain } from './set-again.js'
import { clashesOf, type UniqueIndex } from './unique-keys.js'

export interface Undoing {
  /** The context that is being undone. */
  readonly contextId: string
  /** The undo's own context. */
  readonly context: Context
  readonly onConflict: 'abort' | 'skip' | 'overwrite'
  readonly indexes: ReadonlyMap<RecordedCollection, readonly UniqueIndex[]>
}

/** Whether a plan is carried out, given its conflicts. */
export const isApplied = ({ wanted, problems }: Plan, { onConflict }: Undoing): boolean =>
  wanted !== undefined && (onConflict === 'overwrite' ? problems.every(canOverwrite) : problems.length === 0)

/** Plans one batch against the documents as they are now. */
export async function planBatch(
  undoing: Undoing,
  reversals: readonly Reversal[],
  session?: ClientSession,
): Promise<Plan[]> {
  const [{ collection }] = reversals as [Reversal]
  const indexes = undoing.indexes.get(collection) ?? []
  const ids = reversals.map(({ id }) => id)
  const images = await collect(collection.target.images({ _id: { $in: ids } }, { session, batchSize: ids.length + 1 }))
  const current = new Map(images.map((image) => [idKey(image.id), image]))
  const plans = reversals.map((reversal) => planFor(reversal, current.get(idKey(reversal.id)) ?? null, undoing.context))
  await noteFieldsSetAgain(collection, plans)
  if (indexes.length === 0) return plans

  const byId = new Map(plans.map((plan) => [idKey(plan.reversal.id), plan]))
  const checked = new Map<Plan, 'running' | 'done'>()

  /** The holder of a value may be in another batch of the same undo. */
  async function planOf(holder: Image): Promise<Plan | undefined> {
    const key = idKey(holder.id)
    const [reversal] = byId.has(key) ? [] : await reversalsOf(collection, undoing.contextId, [holder.id])
    if (reversal) byId.set(key, planFor(reversal, holder, undoing.context))
    return byId.get(key)
  }

  async function checkUnique(plan: Plan): Promise<void> {
    const { wanted } = plan
    if (checked.has(plan) || !wanted) return
    checked.set(plan, 'running')
    for (const { field, holder, isKeptBy } of await clashesOf(
      collection,
      indexes,
      { current: plan.current, wanted },
      session,
    )) {
      const other = await planOf(holder)
      // Two documents that wait for each other have swapped values, which no order of single writes takes back.
      const canWait = other && checked.get(other) !== 'running'
      if (canWait) await checkUnique(other)
      if (canWait && isApplied(other, undoing) && !(other.wanted && (await isKeptBy(other.wanted))))
        plan.waitsFor.push(other)
      else plan.problems.push({ field, reason: 'unique' })
    }
    checked.set(plan, 'done')
  }

  for (const plan of plans) await checkUnique(plan)
  return plans
}
