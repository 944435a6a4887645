import { AsyncLocalStorage } from 'node:async_hooks'
import { subscribe } from 'node:diagnostics_channel'
import type { AnyModel, Context } from '@goosetrail/core'
import { wrapMethod } from '@goosetrail/core/internal'

// `addLoggedUser` names the user of the next write. "Next" is judged within the caller's own chain of calls and
// awaits, so that concurrent requests cannot take each other's user.

type Users<T> = AsyncLocalStorage<ReadonlyMap<LoggedUsers, T>>

const waiting: Users<{ user: unknown }> = new AsyncLocalStorage()
const acting: Users<unknown> = new AsyncLocalStorage()

let separatesRequests = false

/** Node runs all requests of a kept-alive socket in one context, so a user who wrote nothing would pass to the next. */
function separateRequests(): void {
  if (separatesRequests) return
  separatesRequests = true
  subscribe('http.server.request.start', () => waiting.enterWith(new Map()))
}

const EAGER_WRITES = ['create', 'insertOne', 'insertMany', 'bulkWrite', 'bulkSave']
const QUERY_WRITES = [
  'updateOne',
  'updateMany',
  'replaceOne',
  'deleteOne',
  'deleteMany',
  'findOneAndUpdate',
  'findOneAndReplace',
  'findOneAndDelete',
]

const around = (holder: object, name: string, wrap: (self: unknown, call: () => unknown) => unknown) =>
  wrapMethod(holder, name, 'trace', (self, original, args) => wrap(self, () => original.apply(self, args)))

/** The users named for one schema's writes. */
export class LoggedUsers {
  readonly #calls = new WeakMap<Context, unknown>()

  add(user: unknown): void {
    separateRequests()
    waiting.enterWith(new Map(waiting.getStore()).set(this, { user }))
  }

  /** The user that waits for a write, who is then used up. */
  take(): unknown {
    const slot = waiting.getStore()?.get(this)
    const user = slot?.user
    if (slot) slot.user = undefined
    return user
  }

  /** The user of the call that has this context. A call that used none of the wrapped methods takes the waiting user here. */
  of(context: Context): unknown {
    const user = acting.getStore()?.get(this) ?? this.#calls.get(context) ?? this.take()
    if (user !== undefined) this.#calls.set(context, user)
    return user
  }

  #actingAs(user: unknown, work: () => unknown): unknown {
    return user === undefined ? work() : acting.run(new Map(acting.getStore()).set(this, user), work)
  }

  /** Has each write claim its user when it is called. A query runs later, when another user may be waiting. */
  attach(model: AnyModel): void {
    const claim = (_: unknown, call: () => unknown) => this.#actingAs(this.take(), call)
    for (const name of EAGER_WRITES) around(model, name, claim)
    for (const name of ['save', '$save']) around(model.prototype, name, claim)
    const queries = Object.getPrototypeOf(model.base.Model.where.call(model))
    for (const name of QUERY_WRITES) {
      around(queries, name, (query, call) => {
        const user = this.take()
        if (user !== undefined) around(query as object, 'exec', (_, exec) => this.#actingAs(user, exec))
        return call()
      })
    }
  }
}
