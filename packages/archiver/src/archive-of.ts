import { type AnyModel, accessorsOf, type FieldsOf } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import { type MoveOptions, type MoveResult, move } from './move/move.js'
import { type PruneOptions, type PruneResult, prune } from './prune.js'
import { type RestoreOptions, restore } from './restore.js'
import { NAME, type Store } from './store.js'
import { type ArchivedVersion, type VersionsOptions, versions } from './versions.js'

/** A model's earlier versions, and its deleted and moved documents. */
export interface Archive<Fields = Doc, Hydrated = unknown> {
  /** The history model, for queries of your own on the rows. */
  readonly model: AnyModel
  /** The archived states of a document, oldest first. The live one is not among them. */
  versions(id: unknown, options?: VersionsOptions): Promise<ArchivedVersion<Fields>[]>
  /** Makes a version the live document again, by default the newest, and returns that document. */
  restore(id: unknown, version?: number, options?: RestoreOptions): Promise<Hydrated>
  /** Takes the documents that match out of the live collection, and into the archive. */
  move(filter: Doc, options?: MoveOptions): Promise<MoveResult>
  /** Drops old rows. It spares the only copy of a moved document, unless `includeMoved` is set. */
  prune(options: PruneOptions): Promise<PruneResult>
}

/** The archive of a model that has the `archiver` plugin. */
export function archiveOf<Source extends AnyModel>(
  model: Source,
): Archive<FieldsOf<Source>, ReturnType<Source['hydrate']>>
export function archiveOf(model: AnyModel): Archive {
  const [store] = accessorsOf<Store>(model, NAME)
  return {
    model: store.side.model,
    versions: (id, options) => versions(store, model, id, options),
    restore: (id, version, options) => restore(store, model, id, version, options),
    move: (filter, options) => move(store, model, filter, options),
    prune: (options) => prune(store, model, options),
  }
}
