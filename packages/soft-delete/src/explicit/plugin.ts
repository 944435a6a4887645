import { type AnySchema, definePlugin, type ModelTarget } from '@goosetrail/core'
import { checkDeleteHookInternals } from '@goosetrail/core/internal'
import type { Doc, Write } from '@goosetrail/core/kit'
import { addFields, takenField } from '../flag/add-fields.js'
import { describeTrash } from '../flag/describe-trash.js'
import { type Flag, flagOf } from '../flag/flag.js'
import { actionOf } from '../flag/request.js'
import { actorFor, hidingStamps, showingStamps, withStamps } from '../flag/stamps.js'
import { purge } from '../purge.js'
import { NAME, type Setup } from '../setup.js'
import { checkDialectOptions, type Dialect, type SharedOptions, selects } from './dialect.js'
import { addMethods, withDeclaredStamps } from './methods.js'
import { addVariants, keepChainsFiltered } from './overrides.js'
import { scope } from './scope.js'

/** Gives the update of one of the plugin's methods its intent, and the stamps that it lacks. */
function rewrite(target: ModelTarget, flag: Flag, write: Write): Write | undefined {
  const action = actionOf(flag, write)
  if (!action || write.kind !== 'update') return undefined
  const by = action === 'hide' ? actorFor(flag, target.model, write.context) : undefined
  const stamps = action === 'hide' ? hidingStamps(flag, { at: write.at, by }) : showingStamps(flag)
  return { ...write, intent: flag.names.intents[action], update: withStamps(write.update, stamps) }
}

/** Makes the plugin of one dialect. */
export function explicitPlugin<Options extends SharedOptions>(
  dialect: Dialect,
): (schema: AnySchema, options?: Options) => void {
  const { field, names } = dialect
  return definePlugin<Options>(
    dialect.plugin,
    (schema, options, { global }) => {
      const named = options as Doc
      checkDialectOptions(dialect, named)
      const [at, by] = [`${field}At`, `${field}By`].map((path) => (named[path] ? path : undefined))
      const usesNe = options.use$neOperator ?? true
      const base = {
        ...flagOf({ field, at, by }, { names, storesFalse: true, usesNe }),
        ...(!usesNe && { visible: { [field]: false } }),
      }
      const taken = global && takenField(schema, base)
      if (taken) {
        return (target) => {
          target.warn(
            `${target.name} has another use for \`${taken}\`, so the global ${dialect.title} leaves it alone.`,
          )
          return {}
        }
      }
      const overridden = dialect.overridable.filter((method) => selects(options.overrideMethods, method))

      const isIndexed = (path: string) => selects(options.indexFields, path)
      addFields(schema, base, { isIndexed, byType: named[`${field}ByType`] || undefined })
      addMethods(schema, dialect, base, named)
      addVariants(schema, base, overridden)

      return (target) => {
        const flag = withDeclaredStamps(base, target.model.schema)
        return {
          accessor: { target, flag, rewritesDeletes: false, unique: [], cascade: [] } satisfies Setup,
          trash: describeTrash(flag, target.model),
          attach(model) {
            checkDeleteHookInternals(model)
            keepChainsFiltered(model, flag, overridden)
          },
          ...(dialect.plugin === NAME && { jobs: { purge } }),
          scope: (operation) => scope(flag, overridden, operation),
          rewrite: (write) => rewrite(target, flag, write),
        }
      }
    },
    { distinguish: () => dialect.title },
  )
}
