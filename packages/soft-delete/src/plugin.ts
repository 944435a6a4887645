import { type AnySchema, definePlugin, GoosetrailError, type ModelStages, type ModelTarget } from '@goosetrail/core'
import { checkDeleteHookInternals, scopeEmptySaves } from '@goosetrail/core/internal'
import { cascade } from './cascade.js'
import { prepareDeleteHooks } from './delete-hooks.js'
import { addFields, takenField } from './flag/add-fields.js'
import { describeTrash } from './flag/describe-trash.js'
import { hasPath } from './flag/flag.js'
import { flagFrom, type SoftDeleteOptions } from './options.js'
import { purge } from './purge.js'
import { addQueryHelpers } from './query-helpers.js'
import { addRestoreMethods } from './restore.js'
import { rewrite } from './rewrite.js'
import { isSoftDelete, noteClearing, scope, scopeOfEmptySave } from './scope.js'
import { checkSingleEntryPoint, NAME, type Setup } from './setup.js'
import { addUniqueIndexes, checkUniquePaths, flawOf } from './unique.js'

/** For a model that a global application cannot serve. Its deletes must not turn out to be real ones unnoticed. */
function refusingDeletes(target: ModelTarget, taken: string): ModelStages {
  const problem = `${target.name} has another use for \`${taken}\`, which the global softDelete needs, so it cannot delete softly.`
  const message = `${problem} Rename the plugin's field with \`field\`, or delete with \`softDelete: false\`.`
  target.warn(message)
  return {
    rewrite(write) {
      if (isSoftDelete(write)) throw new GoosetrailError('INVALID_SCHEMA', message)
      return undefined
    },
  }
}

/** Makes Mongoose's deletes set a flag, and hides the flagged documents from every read and write. */
export const softDelete: <T = unknown>(schema: AnySchema, options?: SoftDeleteOptions<T>) => void =
  definePlugin<SoftDeleteOptions>(NAME, (schema, options, { global, own }) => {
    const flag = flagFrom(options)
    const taken = global && takenField(schema, flag)
    if (taken) return (target) => refusingDeletes(target, taken)
    const byRef = options.deletedBy ? options.deletedBy.ref : undefined
    addFields(schema, flag, { isIndexed: (path) => path !== flag.at, byRef })
    schema.path(flag.field).set(noteClearing)
    addQueryHelpers(schema)
    // A global application's keys are meant for the models that can have them.
    const ownKeys = (own as SoftDeleteOptions | undefined)?.unique
    const unique = addUniqueIndexes(
      schema,
      flag,
      ownKeys ?? options.unique?.filter((key) => !flawOf(schema, [key].flat())),
    )

    return (target) => {
      const idField = flag.id ?? (hasPath(target.model, 'deletionId') ? undefined : 'deletionId')
      const setup: Setup = { target, flag, rewritesDeletes: true, idField, unique, cascade: options.cascade ?? [] }
      checkUniquePaths(setup)
      return {
        accessor: setup,
        trash: describeTrash(flag, target.model, idField),
        jobs: { purge },
        attach(model) {
          checkDeleteHookInternals(model)
          checkSingleEntryPoint(model)
          prepareDeleteHooks(flag, model)
          addRestoreMethods(model)
          scopeEmptySaves(model, NAME, (document, given) => scopeOfEmptySave(flag, document, given))
        },
        scope: (operation) => scope(flag, operation),
        rewrite: (write) => rewrite(setup, write),
        // A cascade runs in `record`, which gets the documents that the delete really reached, and is in its transaction.
        ...(setup.cascade.length > 0 && {
          watches: (write) => write.intent === flag.names.intents.hide,
          defers: () => false,
          record: (changes, { session }) => cascade(setup, changes, session),
        }),
      }
    }
  })
