import { type AnySchema, definePlugin, type ModelStages, type ModelTarget, matchPaths } from '@goosetrail/core'
import { checkStamps, declareStamps, stampsAt } from './declare-stamps.js'
import { hasPath } from './locate.js'
import { isStamped, type ModifiedAtOptions, type Settings, settingsOf } from './options.js'
import { presume } from './shortcut/presume.js'
import { shortcut } from './shortcut/shortcut.js'
import { fieldKeys, patternOf, type Stamps, stampPath } from './stamp.js'
import { stampFields } from './stamp-fields.js'
import { stampPredicates } from './stamp-predicates.js'
import { touches } from './written-paths.js'

const fieldsIn = (schema: AnySchema, { fields }: Settings) => fields.filter((path) => hasPath(schema, path))

function stagesFor(target: ModelTarget, stamps: Stamps): ModelStages {
  const { fields, predicates } = stamps
  const watched = matchPaths(fields.map(fieldKeys).map(patternOf))
  const presumeFields = presume(target, fields)
  return {
    untracked: [...fields, ...predicates].map(stampPath),
    attach: () => checkStamps(target, stamps),
    watches: (write) => isStamped(target.name, write) && (predicates.length > 0 || touches(watched, write)),
    shortcut: (write, plain) => (predicates.length > 0 ? undefined : shortcut(target, fields, write, plain)),
    presume: (presuming) => (isStamped(target.name, presuming.write) ? presumeFields(presuming) : undefined),
    amend({ write, at, before, after }, { current }) {
      if (!isStamped(target.name, write)) return undefined
      const moment = { write, at, before, after, current }
      const amendment = stampFields(moment, fields, target.untracked)
      if (predicates.length === 0) return amendment
      return stampPredicates(moment, predicates, target).then((more) => Object.assign(amendment, more))
    },
  }
}

const plugin = definePlugin<Settings>(
  'modified-at',
  (schema, settings, { global }) => {
    const stamps = declareStamps(schema, global ? { ...settings, fields: fieldsIn(schema, settings) } : settings)
    return (target, at) => stagesFor(target, stampsAt(target, at, stamps))
  },
  {
    lifts: true,
    // Applications for different stamps add up. A global one finds more fields on a discriminator than on its base.
    distinguish: (settings, schema) =>
      JSON.stringify([settings.fields, fieldsIn(schema, settings), settings.suffix, Object.keys(settings.predicates)]),
  },
)

/** Keeps a date beside each watched field, which moves when the field's value does, and one for each predicate. */
export function modifiedAt(schema: AnySchema, options: ModifiedAtOptions | readonly string[]): void {
  plugin(schema, settingsOf(options, modifiedAt.suffix))
}

/** The suffix for applications that name none. Set it before they are made. */
modifiedAt.suffix = '_modifiedAt'
