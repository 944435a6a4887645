import { type AnyModel, accessorsOf, discriminatorFilter, type ModelTarget } from '@goosetrail/core'
import { acknowledged, plainReply } from '@goosetrail/core/internal'
import type { Doc, SideCollection } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { Excluded } from './excluded.js'
import { historySchema } from './history-schema.js'
import { DeletedIds } from './numbering/deleted-ids.js'
import { UnstoredRows } from './numbering/unstored-rows.js'
import type { ArchiverOptions } from './options.js'
import { mapDocument, type Row } from './row.js'

export const NAME = 'archiver'

/** One model's archive, and all that is needed to write and read it. */
export interface Store {
  readonly target: ModelTarget
  readonly side: SideCollection & { readonly model: AnyModel }
  readonly options: ArchiverOptions
  readonly excluded: Excluded
  readonly unstored: UnstoredRows
  readonly deletedIds: DeletedIds
}

export function openStore(target: ModelTarget, options: ArchiverOptions, global: boolean): Store {
  const { model } = target
  const side = target.sideCollection({
    modelName: `${model.modelName}History`,
    givesWay: global,
    name: `${model.collection.name}${options.separator || '-'}history`,
    schema: historySchema(model),
    connection: options.connection,
    // A document can hold other plugins' history, with sealed values of its own.
    visit: (row, map) => mapDocument(row as Row, (document) => target.visit(map(document, []) as Doc, map)),
    filter: discriminatorFilter(model),
  })
  const excluded = new Excluded(target, options.excludes)
  return { target, side, options, excluded, unstored: new UnstoredRows(), deletedIds: new DeletedIds(target) }
}

/** The stores of a model's discriminators that apply the plugin with options of their own. */
export const overridingStores = (model: AnyModel): Store[] =>
  Object.values<AnyModel>(model.discriminators ?? {})
    .map((child) => accessorsOf<Store>(child, NAME)[0])
    .filter(({ target }) => target.base)

/** Updates rows, and waits for the reply whatever the client's write concern is. */
export async function updateRows(
  { side }: Store,
  filter: Doc,
  update: Doc,
  options: { session?: ClientSession | undefined; writeConcern?: Doc } = {},
): Promise<void> {
  const concern = acknowledged({ client: side.model.db.getClient() }, options.session)
  await side.raw.updateMany(filter, update, { ...plainReply, ...concern, ...options })
}
