import {
  type AnyModel,
  type AnySchema,
  definePlugin,
  GoosetrailError,
  type ModelTarget,
  matchPaths,
} from '@goosetrail/core'
import { fieldsOf, schemaInternals } from '@goosetrail/core/internal'
import { isDoc, mapChildren, type VisitRow } from '@goosetrail/core/kit'
import { ByDiscriminator } from '../by-discriminator.js'
import type { LogSource } from '../logs-of.js'
import { NAME } from '../trail.js'
import { warnOfPaths } from '../unknown-paths.js'
import { rowVisitor } from '../values/sealed.js'
import { amendHistory, type InlineLog } from './amend-history.js'
import { ENTRY_LAYOUT, entryReader, locationsOf } from './entry-reader.js'
import { findEntries } from './find-entries.js'
import { addHistoryField, breaksArrays, clashAt, declareHistory } from './history-field.js'
import { checkTrackerOptions, loggerFor, NOT_TRACKED, type Options } from './options.js'
import { Selection } from './selection.js'

function documentVisitor({ target, name }: InlineLog): VisitRow {
  const visitEntry = rowVisitor(target, locationsOf)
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
export const mongooseTracker: <T = unknown>(schema: AnySchema, options?: Options<T>) => void = definePlugin<Options>(
  NAME,
  (schema, options, { own }) => {
    checkTrackerOptions(options)
    const { name = 'history' } = options
    const shared = { name, options, logger: loggerFor(options), redact: matchPaths(options.redact ?? []) }
    const selection = new Selection(options)
    const advice = (clash: string) =>
      `mongooseTracker keeps its history in \`${name}\`, which the schema has as ${clash}. Choose another \`name\`.`
    const passOver = (target: ModelTarget, { modelName }: AnyModel, clash: string) =>
      (options.logger ?? target).warn(`${modelName} is not tracked. ${advice(clash)}`)
    const clash = clashAt(schema, name, !own)
    if (clash && own) throw new GoosetrailError('PLUGIN_CONFLICT', advice(clash))
    if (clash) return (target) => ({ attach: (model) => passOver(target, model, clash) })
    addHistoryField(schema, name)

    return (target) => {
      warnOfOptions(target, { ...(own as Options), logger: options.logger })
      const passedOver = new ByDiscriminator<true>()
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
        history: {
          format: 'tracker',
          sources: () => [],
          inline: { field: name, layout: ENTRY_LAYOUT },
          reader: entryReader(target),
          records: (path) => selection.covers(path) && !shared.redact(path),
          redacted: () => shared.redact,
        },
        untracked: [name],
        attach(model) {
          if (model === target.model) return
          // A discriminator can declare a field of its own over the base's history.
          const taken = clashAt(model.schema, name, !own)
          if (taken) {
            passedOver.set(model, true)
            passOver(target, model, taken)
          } else if (breaksArrays(model.schema)) declareHistory(model.schema, name)
        },
        // A create and a delete leave no entry, so they need no capture.
        watches: ({ kind, source }) => kind !== 'insert' && kind !== 'delete' && !source.options.skipMiddleware,
        amend: (change, amending) =>
          passedOver.ofDocument(change.after) ? undefined : amendHistory(inline, change, amending),
        visit: documentVisitor(inline),
      }
    }
  },
  { distinguish: ({ name = 'history' }) => `tracker ${name}` },
)
