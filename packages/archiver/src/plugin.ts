import { definePlugin } from '@goosetrail/core'
import { warnOfUnknownPaths } from '@goosetrail/core/internal'
import { birthMark, noteMadeId } from './numbering/marks.js'
import { type ArchiverOptions, checkArchiverOptions } from './options.js'
import { record } from './record.js'
import { NAME, openStore } from './store.js'

/** Keeps the whole earlier document on every update and delete, in a collection beside the model's. */
export const archiver = definePlugin<ArchiverOptions>(NAME, (schema, options, { global }) => {
  checkArchiverOptions(options)
  schema.pre('save', noteMadeId)
  return (target) => {
    // A global plugin's paths are meant for some of the models only.
    if (!global) warnOfUnknownPaths(target, "archiver's `excludes`", options.excludes)
    const store = openStore(target, options)
    return {
      accessor: store,
      mark: (write) => birthMark(write, store.ended),
      record: (changes, recording) => record(store, changes, recording),
    }
  }
})
