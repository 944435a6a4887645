import { type AnyModel, type Change, GoosetrailError } from '@goosetrail/core'
import { type Doc, fingerprint, valueAt } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { hasPath } from './flag/flag.js'
import { optionOf } from './flag/request.js'
import type { CascadeRule } from './options.js'
import { type Setup, setupOf } from './setup.js'

function setupIfAny(model: AnyModel): Setup | undefined {
  try {
    return setupOf(model)
  } catch (error) {
    if (error instanceof GoosetrailError && error.code === 'PLUGIN_MISSING') return undefined
    throw error
  }
}

const invalidCascade = (parent: AnyModel, name: string, problem: string, options?: { cause: unknown }) =>
  new GoosetrailError(
    'INVALID_CASCADE',
    `${parent.modelName} cascades to ${name}, ${problem} Nothing was changed.`,
    options,
  )

function resolve(parent: AnyModel, { model: given, foreignField }: CascadeRule): AnyModel {
  const name = typeof given === 'string' ? given : given.modelName
  const invalid = (problem: string) => invalidCascade(parent, name, problem)
  const model = typeof given === 'string' ? parent.db.models[given] : given
  if (!model?.schema) throw invalid('but its connection has no such model. Compile that model first.')
  const setup = setupIfAny(model)
  if (!setup?.rewritesDeletes) throw invalid('which does not have the softDelete plugin. Apply it there too.')
  if (!setup.idField) throw invalid("whose own `deletionId` is in the way. Set softDelete's `deletionId.field` there.")
  if (!hasPath(model, foreignField)) throw invalid(`which has no path \`${foreignField}\`. Correct \`foreignField\`.`)
  if (model.db.getClient() !== parent.db.getClient())
    throw invalid('which is on another client, where no transaction reaches. Use one connection, or `useDb`.')
  return model
}

interface Link {
  readonly parent: AnyModel
  readonly model: AnyModel
  readonly foreignField: string
}

/** The rules that a delete follows, at any depth. Throws if one is unusable. */
function linksFrom(root: AnyModel): Link[] {
  const links: Link[] = []
  const found = new Set([root])
  for (const reached of found) {
    for (const parent of [reached, ...Object.values<AnyModel>(reached.discriminators ?? {})]) {
      for (const rule of setupIfAny(parent)?.cascade ?? []) {
        const model = resolve(parent, rule)
        links.push({ parent, model, foreignField: rule.foreignField })
        found.add(model)
      }
    }
  }
  return links
}

/** A model, and each one that its cascades reach. */
export const dependantsOf = (root: AnyModel) => new Set([root, ...linksFrom(root).map(({ model }) => model)])

/** Only encryption knows whether a field is searchable, so this sends a search that can match nothing. */
async function checkSearchable({ parent, model, foreignField }: Link): Promise<void> {
  const filter = { _id: { $in: [] }, [foreignField]: { $in: [''] } }
  await setupOf(model)
    .target.collection.findOne(filter, { trail: { unscoped: true } })
    .catch((cause) => {
      if (cause.code !== 'NOT_SEARCHABLE') throw cause
      const problem = `whose \`${foreignField}\` is encrypted and not searchable. Mark it searchable.`
      throw invalidCascade(parent, model.modelName, problem, { cause })
    })
}

/** Refuses a cascade that could not finish. Returns a promise only if an encrypted field has to be checked. */
export function checkCascade(root: AnyModel): Promise<unknown> | undefined {
  const secret = linksFrom(root).filter(({ model, foreignField }) =>
    setupOf(model).target.isSecret(foreignField.split('.')),
  )
  return secret.length > 0 ? Promise.all(secret.map(checkSearchable)) : undefined
}

/**
 * Deletes the dependants of documents that were just deleted. Each of those deletes cascades in its turn, and as a
 * deleted document is never matched again, a cycle ends by itself.
 */
export async function cascade(
  setup: Setup,
  changes: readonly Change[],
  session: ClientSession | undefined,
): Promise<void> {
  const { flag, target } = setup
  const deletions = new Map<string, { options: Doc; ids: unknown[] }>()
  for (const { id, intent, after, context, write } of changes) {
    const stored = (path: string | undefined) => path && valueAt(after, path.split('.'))
    if (intent !== flag.names.intents.hide || stored(flag.field) !== true) continue
    const stamps = { deletionId: stored(flag.id), deletedBy: stored(flag.by) ?? optionOf(write, 'deletedBy') }
    const key = fingerprint([stamps.deletionId, stored(flag.by)])
    const options = { ...stamps, session: session ?? null, trail: { ...context, skip: write.skip } }
    if (!deletions.has(key)) deletions.set(key, { options, ids: [] })
    deletions.get(key)?.ids.push(id)
  }
  for (const { options, ids } of deletions.values()) {
    for (const rule of setup.cascade) {
      const model = resolve(target.model, rule)
      await model.deleteMany({ [rule.foreignField]: model.base.trusted({ $in: ids }) }, options)
    }
  }
}
