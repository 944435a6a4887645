import { type AnySchema, definePlugin, type ModelStages, type ModelTarget, matchPaths } from '@goosetrail/core'
import { type Attempt, attempting, checkInSchema, checkNotSecret, lacking } from './check-stamps.js'
import { declareStamps } from './declare-stamps.js'
import { hasPath, locate } from './locate.js'
import { isStamped, type OptionsFor, type Settings, settingsOf } from './options.js'
import { withOverriding } from './overridden.js'
import { presume } from './shortcut/presume.js'
import { shortcut } from './shortcut/shortcut.js'
import { fieldKeys, patternOf, type Stamps, stampPath, within } from './stamp.js'
import { stampFields } from './stamp-fields.js'
import { stampPredicates } from './stamp-predicates.js'
import { touches } from './written-paths.js'

const fieldsIn = (schema: AnySchema, { fields }: Settings) => fields.filter((path) => hasPath(schema, path))

/** The stamps that a model has from a schema: its own, or that of its subdocuments `at` a path. */
function stampsAt({ name, model }: ModelTarget, at: string, stamps: Stamps): Stamps {
  if (!at) return stamps
  const location = locate(model.schema, `${at}._id`)
  if (!location) throw lacking(name, model.schema, `${at}._id`)
  return within(location.holder, stamps)
}

function stagesFor(target: ModelTarget, stamps: Stamps, attempt: Attempt): ModelStages {
  let { fields, predicates } = stamps
  function keepPassing(check: typeof checkInSchema): void {
    fields = fields.filter((stamp) => attempt(() => check(target, stamp)))
    predicates = predicates.filter((stamp) => attempt(() => check(target, stamp)))
  }
  keepPassing(checkInSchema)
  const watched = matchPaths(fields.map(fieldKeys).map(patternOf))
  let predicatesFor: ReturnType<typeof withOverriding>
  return {
    untracked: [...fields, ...predicates].map(stampPath),
    // Which values are secret is only known once every plugin has its stages.
    attach() {
      keepPassing(checkNotSecret)
      predicatesFor ??= withOverriding(target, predicates)
    },
    watches: (write) => isStamped(target.name, write) && (predicates.length > 0 || touches(watched, write)),
    shortcut: (write, plain) => (predicates.length > 0 ? undefined : shortcut(target, fields, write, plain)),
    presume: (presuming) => (isStamped(target.name, presuming.write) ? presume(target, fields, presuming) : undefined),
    amend({ write, at, before, after }, { current }) {
      if (!isStamped(target.name, write)) return undefined
      const written = { write, at, before, after, current }
      const amendment = stampFields(written, fields, target.untracked)
      if (predicates.length === 0) return amendment
      return stampPredicates(written, predicatesFor(after), target).then((more) => Object.assign(amendment, more))
    },
  }
}

const plugin = definePlugin<Settings>(
  'modified-at',
  (schema, settings, { own }) => {
    const warnings: string[] = []
    const present = own ? settings : { ...settings, fields: fieldsIn(schema, settings) }
    const stamps = declareStamps(schema, present, attempting(own ? undefined : (message) => warnings.push(message)))
    return (target, at) => {
      for (const warning of warnings) target.warn(`${target.name}: ${warning}`)
      return stagesFor(target, stampsAt(target, at, stamps), attempting(own ? undefined : target.warn.bind(target)))
    }
  },
  {
    lifts: true,
    // Applications for different stamps add up. A global one finds more fields on a discriminator than on its base.
    distinguish: (settings, schema) =>
      JSON.stringify([settings.fields, fieldsIn(schema, settings), settings.suffix, Object.keys(settings.predicates)]),
  },
)

/** Keeps a date beside each watched field, which moves when the field's value does, and one for each predicate. */
export function modifiedAt<T = unknown>(schema: AnySchema, options: OptionsFor<T>): void {
  plugin(schema, settingsOf(options, modifiedAt.suffix))
}

/** The suffix for applications that name none. Set it before they are made. */
modifiedAt.suffix = '_modifiedAt'
