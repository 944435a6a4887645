import { type AnyModel, type Change, GoosetrailError } from '@goosetrail/core'
import { type Doc, fingerprint, valueAt } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { type Bin, binOf } from './bin.js'
import { hasPath } from './flag/flag.js'
import { optionOf } from './flag/request.js'
import type { CascadeRule } from './options.js'

function binIfAny(model: AnyModel): Bin | undefined {
  try {
    return binOf(model)
  } catch (error) {
    if (error instanceof GoosetrailError && error.code === 'PLUGIN_MISSING') return undefined
    throw error
  }
}

function resolve(parent: AnyModel, { model: given, foreignField }: CascadeRule): AnyModel {
  const name = typeof given === 'string' ? given : given.modelName
  const invalid = (problem: string) =>
    new GoosetrailError('INVALID_CASCADE', `${parent.modelName} cascades to ${name}, ${problem} Nothing was changed.`)
  const model = typeof given === 'string' ? parent.db.models[given] : given
  if (!model?.schema) throw invalid('but its connection has no such model. Compile that model first.')
  const bin = binIfAny(model)
  if (!bin?.isNative) throw invalid('which does not have the softDelete plugin. Apply it there too.')
  if (!bin.idField) throw invalid("whose own `deletionId` is in the way. Set softDelete's `deletionId.field` there.")
  if (!hasPath(model, foreignField)) throw invalid(`which has no path \`${foreignField}\`. Correct \`foreignField\`.`)
  if (model.db.getClient() !== parent.db.getClient())
    throw invalid('which is on another client, where no transaction reaches. Use one connection, or `useDb`.')
  return model
}

/** A model, and each one that its cascades reach at any depth. Throws if any rule on the way is unusable. */
export function dependantsOf(model: AnyModel): Set<AnyModel> {
  const found = new Set([model])
  for (const parent of found) {
    for (const each of [parent, ...Object.values<AnyModel>(parent.discriminators ?? {})])
      for (const rule of binIfAny(each)?.cascade ?? []) found.add(resolve(each, rule))
  }
  return found
}

/**
 * Deletes the dependants of documents that were just deleted. Each of those deletes cascades in its turn, and as a
 * deleted document is never matched again, a cycle ends by itself.
 */
export async function cascade(bin: Bin, changes: readonly Change[], session: ClientSession | undefined): Promise<void> {
  const { flag, target } = bin
  const deletions = new Map<string, { options: Doc; ids: unknown[] }>()
  for (const { id, intent, after, context, write } of changes) {
    const stored = (path: string | undefined) => path && valueAt(after, path.split('.'))
    if (intent !== flag.words.intents.hide || stored(flag.field) !== true) continue
    const stamps = { deletionId: stored(flag.id), deletedBy: stored(flag.by) ?? optionOf(write, 'deletedBy') }
    const key = fingerprint([stamps.deletionId, stored(flag.by)])
    const options = { ...stamps, session: session ?? null, trail: { ...context, skip: write.skip } }
    if (!deletions.has(key)) deletions.set(key, { options, ids: [] })
    deletions.get(key)?.ids.push(id)
  }
  for (const { options, ids } of deletions.values()) {
    for (const rule of bin.cascade) {
      const model = resolve(target.model, rule)
      await model.deleteMany({ [rule.foreignField]: model.base.trusted({ $in: ids }) }, options)
    }
  }
}
