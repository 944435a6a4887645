import { type AnySchema, definePlugin } from '@goosetrail/core'
import { preOnce, warnOfUnknownPaths } from '@goosetrail/core/internal'
import { namesAuthor } from './author.js'
import { type MoveOptions, move } from './move/move.js'
import { creationMark, noteGeneratedId } from './numbering/marks.js'
import { versionInNewLife } from './numbering/past.js'
import { type ArchiverOptions, checkArchiverOptions } from './options.js'
import { type PruneOptions, prune } from './prune.js'
import { record } from './record.js'
import { LAYOUT } from './row.js'
import { rowReader } from './row-reader.js'
import { NAME, openStore } from './store.js'

/** Keeps the whole earlier document on every update and delete, in a collection beside the model's. */
export const archiver: <T = unknown>(schema: AnySchema, options?: ArchiverOptions<T>) => void =
  definePlugin<ArchiverOptions>(NAME, (schema, options, { global, own }) => {
    checkArchiverOptions(options)
    preOnce(schema, 'save', noteGeneratedId)
    return (target) => {
      // The paths of a global application are meant for some of the models only, so they get no warning.
      warnOfUnknownPaths(target, "archiver's `excludes`", (own as ArchiverOptions | undefined)?.excludes)
      const store = openStore(target, options, global)
      return {
        accessor: store,
        history: {
          format: 'archive',
          sources: () => [{ side: store.side, layout: LAYOUT, filter: store.side.filter ?? {} }],
          records: (path) => !store.excluded.excludes(path),
          reader: rowReader(store),
        },
        jobs: {
          prune: (model, job: PruneOptions) => prune(store, model, job),
          move: (model, { filter, ...job }: MoveOptions & { filter?: unknown } = {}) => move(store, model, filter, job),
        },
        defers: (write) => write.kind === 'insert' || !(options.onUpdate || namesAuthor(write)),
        renumber: async (place, session) => ({ version: await versionInNewLife(store.side, place, session) }),
        mark: (write) => creationMark(write, store.deletedIds),
        record: (changes, recording) => record(store, changes, recording),
      }
    }
  })
