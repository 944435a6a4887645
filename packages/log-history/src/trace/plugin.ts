import { type AnyModel, definePlugin } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import { sourceOf } from '../logs-of.js'
import { NAME } from '../trail.js'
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

const tracerOf = (model: AnyModel) => sourceOf(model, 'trace') as Tracer

/** Logs who changed which field, for all models in one collection. */
export const mongooseHistoryTrace = definePlugin<TraceOptions>(
  NAME,
  (schema, options) => {
    checkTraceOptions(options)
    const users = new LoggedUsers()
    schema.static('addLoggedUser', (user: unknown) => users.add(user || undefined))
    schema.static('getChangeDiffs', async function (this: AnyModel, old: unknown, current: unknown) {
      return tracerOf(this).diffs(old, current)
    })
    schema.static('createHistory', async function (this: AnyModel, history?: ManualHistory) {
      const waiting = users.take()
      return tracerOf(this).createHistory(history ?? {}, history?.loggedUser ?? waiting)
    })

    return (target) => {
      const tracer = new Tracer(target, options)
      return {
        accessor: tracer,
        attach: (model) => users.attach(model),
        record: (changes, { insert }) =>
          insert(
            tracer.side,
            changes.map((change) => tracer.rowFor(change, users.of(change.context))).filter((row) => row !== undefined),
          ),
      }
    }
  },
  { distinguish: () => 'trace' },
)
