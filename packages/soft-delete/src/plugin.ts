import { definePlugin } from '@goosetrail/core'
import { type Bin, checkSoleBin, NAME } from './bin.js'
import { cascade } from './cascade.js'
import { serveDeleteHooks } from './delete-hooks.js'
import { addFields } from './flag/add-fields.js'
import { hasPath } from './flag/flag.js'
import { flagFrom, type SoftDeleteOptions } from './options.js'
import { addQueryHelpers } from './query-helpers.js'
import { addRestoreMethods } from './restore.js'
import { rewrite } from './rewrite.js'
import { scope } from './scope.js'
import { addUniqueIndexes, checkUniquePaths } from './unique.js'

/** Makes Mongoose's deletes set a flag, and hides the flagged documents from every read and write. */
export const softDelete = definePlugin<SoftDeleteOptions>(NAME, (schema, options) => {
  const flag = flagFrom(options)
  const byRef = options.deletedBy ? options.deletedBy.ref : undefined
  addFields(schema, flag, { isIndexed: (path) => path !== flag.at, byRef })
  addQueryHelpers(schema)
  const unique = addUniqueIndexes(schema, flag, options.unique)

  return (target) => {
    const idField = flag.id ?? (hasPath(target.model, 'deletionId') ? undefined : 'deletionId')
    const bin: Bin = { target, flag, isNative: true, idField, unique, cascade: options.cascade ?? [] }
    checkUniquePaths(bin)
    return {
      accessor: bin,
      attach(model) {
        checkSoleBin(model)
        serveDeleteHooks(flag, model)
        addRestoreMethods(model)
      },
      scope: (operation) => scope(flag, operation),
      rewrite: (write) => rewrite(bin, write),
      // Capture says which documents a delete really reached, and `record` runs in its transaction.
      ...(bin.cascade.length > 0 && {
        watches: (write) => write.intent === flag.words.intents.hide,
        record: (changes, { session }) => cascade(bin, changes, session),
      }),
    }
  }
})
