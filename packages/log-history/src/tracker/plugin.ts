import {
  type AnyModel,
  definePlugin,
  discriminatorFilter,
  GoosetrailError,
  type ModelTarget,
  matchPaths,
} from '@goosetrail/core'
import { fieldsOf, schemaInternals } from '@goosetrail/core/internal'
import { type Doc, equal, isDoc, mapChildren, type VisitRow, valueAt } from '@goosetrail/core/kit'
import type { LogSource } from '../logs-of.js'
import { NAME } from '../trail.js'
import { warnOfPaths } from '../unknown-paths.js'
import { type Place, rowVisitor } from '../values/sealed.js'
import { amendHistory, type Inline } from './amend-history.js'
import { findEntries } from './find-entries.js'
import type { Change } from './history-entry.js'
import { addHistoryField, clashAt } from './history-field.js'
import { checkTrackerOptions, loggerFor, NOT_TRACKED, type Options } from './options.js'
import { Selection } from './selection.js'

function placesOf({ changes }: Doc): Place[] {
  return ((Array.isArray(changes) ? changes : []) as Change[]).flatMap(({ field, __path }, index) => {
    // mongoose-tracker labels a query's change with its operator, and joins keys with spaces.
    const path =
      __path?.split('.') ??
      String(field)
        .replace(/^\$\w+ /, '')
        .split(/[. ]/)
    return ['before', 'after'].map((side) => ({ at: ['changes', index, side], path }))
  })
}

function documentVisitor({ target, name }: Inline): VisitRow {
  const visitEntry = rowVisitor(target, placesOf)
  const history = matchPaths([name])
  return (document, map) =>
    history.map(document, (entries) => mapChildren(entries, (entry) => (isDoc(entry) ? visitEntry(entry, map) : entry)))
}

function warnOfOptions(target: ModelTarget, { fieldsToTrack, fieldsNotToTrack = [], redact, logger }: Options): void {
  // A name without a dot may stand for a field at any depth.
  const keys = [...fieldsOf(schemaInternals(target.model.schema))].flatMap(({ path }) => path.split('.'))
  const paths = fieldsNotToTrack.filter((path) => !NOT_TRACKED.includes(path) && !keys.includes(path))
  warnOfPaths(target, { fieldsToTrack, fieldsNotToTrack: paths, redact }, logger)
}

/** Keeps who changed which field in an array inside the document. */
export const mongooseTracker = definePlugin<Options>(
  NAME,
  (schema, options, { global }) => {
    checkTrackerOptions(options)
    const { name = 'history' } = options
    const shared = { name, options, logger: loggerFor(options), redact: matchPaths(options.redact ?? []) }
    const selection = new Selection(options)
    const advice = (clash: string) =>
      `mongooseTracker keeps its history in \`${name}\`, which the schema has as ${clash}. Choose another \`name\`.`
    const passOver = (target: ModelTarget, { modelName }: AnyModel, clash: string) =>
      (options.logger ?? target).warn(`${modelName} is not tracked. ${advice(clash)}`)
    const clash = clashAt(schema, name, global)
    if (clash && !global) throw new GoosetrailError('PLUGIN_CONFLICT', advice(clash))
    if (clash) return (target) => ({ attach: (model) => passOver(target, model, clash) })
    addHistoryField(schema, name)

    return (target) => {
      if (!global) warnOfOptions(target, options)
      const passedOver: Doc[] = []
      const isPassedOver = (document: unknown) =>
        passedOver.some((filter) =>
          Object.keys(filter).every((key) => equal(filter[key], { $eq: valueAt(document, [key]) })),
        )
      const inline = { ...shared, selection, target }
      shared.logger.info(`${target.name}: keeping history in \`${name}\`.`)
      const accessor: LogSource = {
        format: 'tracker',
        target,
        inline: name,
        find: (model, query) => findEntries(inline, model, query),
        prune({ modelName }) {
          throw new GoosetrailError(
            'UNSUPPORTED',
            `${modelName} keeps its history inside each document. Set \`limit\`.`,
          )
        },
      }
      return {
        accessor,
        untracked: [name],
        // A discriminator can declare a field of its own over the base's history.
        attach(model) {
          const filter = discriminatorFilter(model)
          const own = filter && clashAt(model.schema, name, global)
          if (!own) return
          passedOver.push(filter)
          passOver(target, model, own)
        },
        // A create and a delete leave no entry, so they need no capture.
        watches: ({ kind, source }) => kind !== 'insert' && kind !== 'delete' && !source.options.skipMiddleware,
        amend: (change, amending) => (isPassedOver(change.after) ? undefined : amendHistory(inline, change, amending)),
        visit: documentVisitor(inline),
      }
    }
  },
  { distinguish: ({ name = 'history' }) => `tracker ${name}` },
)
