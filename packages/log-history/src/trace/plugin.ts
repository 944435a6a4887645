import { type AnyModel, type AnySchema, definePlugin } from '@goosetrail/core'
import type { Doc, Write } from '@goosetrail/core/kit'
import { sourceOf } from '../logs-of.js'
import { NAME } from '../trail.js'
import { warnOfPaths } from '../unknown-paths.js'
import { LoggedUsers } from './logged-user.js'
import { checkTraceOptions, type TraceOptions } from './options.js'
import { type ManualHistory, Tracer } from './tracer.js'

/** The statics that the plugin adds to a model. */
export interface TraceStatics {
  /** Names the user of this model's next write in the same request. */
  addLoggedUser(user: unknown): void
  /** The `changes` between two documents. */
  getChangeDiffs(old?: object | null, current?: object | null): Promise<Doc[]>
  /** Stores a row for a change that the plugin did not see. */
  createHistory(history: ManualHistory): Promise<void>
}

// Statics survive `clone` and a second application, so they lead back to a schema's users.
const usersByStatic = new WeakMap<object, LoggedUsers>()
const usersOf = ({ statics }: AnySchema) => usersByStatic.get(statics.addLoggedUser as object)

const tracerOf = (model: AnyModel) => sourceOf(model, 'trace') as Tracer

/** Logs who changed which field, for all models in one collection. */
export const mongooseHistoryTrace: <T = unknown>(schema: AnySchema, options?: TraceOptions<T>) => void =
  definePlugin<TraceOptions>(
    NAME,
    (schema, options, { own }) => {
      checkTraceOptions(options)
      const users = usersOf(schema) ?? new LoggedUsers()
      const statics = {
        addLoggedUser: (user: unknown) => users.add(user || undefined),
        async getChangeDiffs(this: AnyModel, old: unknown, current: unknown) {
          return tracerOf(this).diffs(old, current)
        },
        async createHistory(this: AnyModel, history?: ManualHistory) {
          const waiting = users.take()
          return tracerOf(this).createHistory(history ?? {}, history?.loggedUser ?? waiting)
        },
      }
      usersByStatic.set(statics.addLoggedUser, users)
      for (const [name, method] of Object.entries(statics))
        if (own || !schema.statics[name]) schema.static(name, method)

      return (target) => {
        const { omitPaths, redact } = (own ?? {}) as TraceOptions
        warnOfPaths(target, { omitPaths, redact })
        const tracer = new Tracer(target, options)
        // A write through the base model reaches the documents of a discriminator that has its own application.
        const baseUsers = target.base && usersOf(target.base.model.schema)
        const userOf = ({ context, deferred }: Write) =>
          deferred ? undefined : (users.of(context) ?? baseUsers?.of(context))
        return {
          ...tracer.declarations,
          attach: (model) => users.attach(model),
          defers: (write) => userOf(write) === undefined,
          record: (changes, { insert }) =>
            insert(
              tracer.collection.side,
              changes.map((change) => tracer.rowFor(change, userOf(change.write))).filter((row) => row !== undefined),
            ),
        }
      }
    },
    { distinguish: () => 'trace' },
  )
