import {
  type AnySchema,
  definePlugin,
  GoosetrailError,
  type ModelStages,
  type ModelTarget,
  matchPaths,
} from '@goosetrail/core'
import { type Attempt, checkInSchema, checkNotSecret, declareStamps, stampsAt } from './declare-stamps.js'
import { hasPath } from './locate.js'
import { isStamped, type ModifiedAtOptions, type Settings, settingsOf } from './options.js'
import { presume } from './shortcut/presume.js'
import { shortcut } from './shortcut/shortcut.js'
import { fieldKeys, patternOf, type Stamps, stampPath } from './stamp.js'
import { stampFields } from './stamp-fields.js'
import { stampPredicates } from './stamp-predicates.js'
import { touches } from './written-paths.js'

const fieldsIn = (schema: AnySchema, { fields }: Settings) => fields.filter((path) => hasPath(schema, path))

const strictly: Attempt = (check) => {
  check()
  return true
}

/** A global plugin must not keep a model from compiling, so it leaves out a stamp that does not fit, and warns. */
const leniently =
  (warn: (message: string) => void): Attempt =>
  (check) => {
    try {
      return strictly(check)
    } catch (error) {
      if (!(error instanceof GoosetrailError)) throw error
      warn(`${error.message} It is left out of this model.`)
      return false
    }
  }

function stagesFor(target: ModelTarget, stamps: Stamps, attempt: Attempt): ModelStages {
  let { fields, predicates } = stamps
  function keepPassing(check: typeof checkInSchema): void {
    fields = fields.filter((stamp) => attempt(() => check(target, stamp)))
    predicates = predicates.filter((stamp) => attempt(() => check(target, stamp)))
  }
  keepPassing(checkInSchema)
  const watched = matchPaths(fields.map(fieldKeys).map(patternOf))
  return {
    untracked: [...fields, ...predicates].map(stampPath),
    // Which values are secret is only known once every plugin has its stages.
    attach: () => keepPassing(checkNotSecret),
    watches: (write) => isStamped(target.name, write) && (predicates.length > 0 || touches(watched, write)),
    shortcut: (write, plain) => (predicates.length > 0 ? undefined : shortcut(target, fields, write, plain)),
    presume: (presuming) => (isStamped(target.name, presuming.write) ? presume(target, fields, presuming) : undefined),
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
  (schema, settings, { own }) => {
    if (own) {
      const stamps = declareStamps(schema, settings, strictly)
      return (target, at) => stagesFor(target, stampsAt(target, at, stamps), strictly)
    }
    const warnings: string[] = []
    const present = { ...settings, fields: fieldsIn(schema, settings) }
    const stamps = declareStamps(schema, present, leniently(warnings.push.bind(warnings)))
    return (target) => {
      for (const warning of warnings) target.warn(`${target.name}: ${warning}`)
      return stagesFor(target, stamps, leniently(target.warn.bind(target)))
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
export function modifiedAt(schema: AnySchema, options: ModifiedAtOptions | readonly string[]): void {
  plugin(schema, settingsOf(options, modifiedAt.suffix))
}

/** The suffix for applications that name none. Set it before they are made. */
modifiedAt.suffix = '_modifiedAt'
