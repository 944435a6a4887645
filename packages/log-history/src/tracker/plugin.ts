import { definePlugin, GoosetrailError, matchPaths } from '@goosetrail/core'
import { type Doc, isDoc, mapChildren, type VisitRow } from '@goosetrail/core/kit'
import type { Document, Schema } from 'mongoose'
import type { LogSource } from '../logs-of.js'
import { NAME } from '../trail.js'
import { type Place, rowVisitor } from '../values/sealed.js'
import { amendHistory, type Inline } from './amend-history.js'
import { findEntries } from './find-entries.js'
import type { Change } from './history-entry.js'
import { checkTrackerOptions, loggerFor, type Options } from './options.js'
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

function addHistory(schema: Schema, name: string): void {
  const declared = schema.path(name)?.instance
  if (declared && declared !== 'Array' && declared !== 'Mixed') {
    const message = `mongooseTracker keeps its history in \`${name}\`, which the schema has as a ${declared}. Choose another \`name\`.`
    throw new GoosetrailError('PLUGIN_CONFLICT', message)
  }
  const { select } = schema.path(name)?.options ?? {}
  schema.add({ [name]: { type: Array, ...(select !== undefined && { select }) } })
  // A document from before the plugin would save the empty default over the entries of other writers.
  schema.pre('save', function (this: Document) {
    if (!this.isNew && this.$isDefault(name)) this.$ignore(name)
  })
}

/** Keeps who changed which field in an array inside the document. */
export const mongooseTracker = definePlugin<Options>(
  NAME,
  (schema, options) => {
    checkTrackerOptions(options)
    const { name = 'history' } = options
    const shared = { name, options, logger: loggerFor(options), redact: matchPaths(options.redact ?? []) }
    const selection = new Selection(options)
    addHistory(schema, name)

    return (target) => {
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
        // A create and a delete leave no entry, so they need no capture.
        watches: ({ kind, source }) => kind !== 'insert' && kind !== 'delete' && !source.options.skipMiddleware,
        amend: (change, amending) => amendHistory(inline, change, amending),
        visit: documentVisitor(inline),
      }
    }
  },
  { distinguish: ({ name = 'history' }) => `tracker ${name}` },
)
