import type { RecordedCollection } from '@goosetrail/activity/internal'
import { followerStatusOf, type SchemaInternals, schemaInternals, subschemasOf } from '@goosetrail/core/internal'
import type { Access } from '../access/access.js'
import type { ViewerAction } from '../options.js'
import type { ModelOverview, Overview } from '../shapes.js'

/** A schema's own paths, and those of its subdocuments. Its discriminators may be refused, and so are left out. */
function fieldNames({ paths }: SchemaInternals, depth = 0): string[] {
  return Object.entries(paths).flatMap(([path, type]) => {
    const inner = depth < 2 ? subschemasOf(type).flatMap((schema) => fieldNames(schema, depth + 1)) : []
    return path.startsWith('_') || path.includes('$*') ? [] : [path, ...inner.map((name) => `${path}.${name}`)]
  })
}

async function modelsIn(access: Access, { members, target, sources }: RecordedCollection): Promise<ModelOverview[]> {
  const models: ModelOverview[] = []
  for (const { model, trash, target: own } of members) {
    const may = (action: ViewerAction) => access.may(action, { models: [target.name, model.modelName] })
    if (!(await may('read'))) continue
    const writable = access.settings.writable === true
    const fields = [...new Set(fieldNames(schemaInternals(model.schema)))]
    models.push({
      name: model.modelName,
      collection: target.raw.collectionName,
      fields: fields.filter((field) => !own.untracked(field) && !own.unrecorded(field)),
      recorded: sources.length > 0,
      trash: trash !== undefined,
      can: {
        export: await may('export'),
        restore: writable && (await may('restore')),
        undo: writable && (await may('undo')),
      },
    })
  }
  return models
}

/** What the page adapts to: the models that may be read, what their plugins offer, and the follower. */
export async function getOverview(access: Access): Promise<Overview> {
  const { connection, writable = false } = access.settings
  const collections = await access.collections()
  const models = (await Promise.all(collections.map((collection) => modelsIn(access, collection)))).flat()
  await collections[0]?.target.ready()
  const status = collections.length > 0 ? await followerStatusOf(connection) : undefined
  // The follower's last error may name any collection.
  return { models, writable, follower: status && { hasLeader: status.hasLeader, lagMs: status.lagMs } }
}
