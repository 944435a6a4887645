import { AsyncLocalStorage } from 'node:async_hooks'
import { randomUUID } from 'node:crypto'
import type { Doc } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import { checkOptions, is } from '../1-values/options/check-options.js'
import { sharedState } from '../1-values/shared-state.js'

/** Who is writing, and why. */
export interface ContextInput {
  /** Joins the rows of one request or job. Generated if there is none. */
  readonly id?: string | undefined
  /** Any value. A Mongoose document stands for its `_id`. */
  readonly actor?: unknown
  readonly reason?: string | undefined
  readonly meta?: Doc | undefined
  /** Recorders to pause, by name, such as `'patch-history'`. */
  readonly skip?: readonly string[] | undefined
}

/** A context as rows store it. */
export interface Context {
  readonly id: string
  readonly actor?: unknown
  readonly reason?: string
  readonly meta?: Doc
}

export interface Scope {
  readonly context: Context
  readonly skip: readonly string[]
}

export const contextRules = {
  id: is.string,
  actor: is.anything,
  reason: { expects: 'a string', accepts: (value: unknown) => typeof value === 'string' || value === null },
  meta: is.object,
  skip: is.strings,
}

const storage = sharedState('context', () => new AsyncLocalStorage<Scope>())

// A whole user document may hold a password.
function actorOf(actor: unknown): unknown {
  const document = actor as { $isMongooseDocumentPrototype?: boolean; _id?: unknown } | null | undefined
  return document?.$isMongooseDocumentPrototype ? document._id : actor
}

/** The scope around the caller, with `input` laid over it. */
export function currentScope(input?: ContextInput): Scope {
  const outer = storage.getStore()
  if (!input) return outer ?? { context: { id: randomUUID() }, skip: [] }
  const actor = input.actor === undefined ? outer?.context.actor : actorOf(input.actor)
  const reason = input.reason ?? outer?.context.reason
  const meta = input.meta ? { ...outer?.context.meta, ...input.meta } : outer?.context.meta
  return {
    context: {
      id: input.id ?? outer?.context.id ?? randomUUID(),
      ...(actor !== undefined && { actor }),
      ...(reason !== undefined && { reason }),
      ...(meta && { meta }),
    },
    skip: [...(outer?.skip ?? []), ...(input.skip ?? [])],
  }
}

/** Runs `work` so that every write in it carries this context. Contexts nest: the inner one is laid over the outer. */
export function withContext<T>(
  context: ContextInput,
  work: () => T,
): T extends PromiseLike<infer Result> ? Promise<Result> : T
export function withContext(context: ContextInput, work: () => unknown): unknown {
  checkOptions('withContext', context, contextRules)
  if (typeof work !== 'function') {
    const advice = 'Write withContext(context, () => Model.updateOne(…)).'
    throw new GoosetrailError('INVALID_ARGUMENT', `withContext takes a function as its second argument. ${advice}`)
  }
  return storage.run(currentScope(context ?? {}), () => {
    const result = work() as PromiseLike<unknown> | undefined
    // A query only starts when its `then` is called, and that must happen inside the scope.
    return typeof result?.then === 'function' ? new Promise((resolve, reject) => result.then(resolve, reject)) : result
  })
}

/** The context that a write made here would carry. For rows that follow from no write. */
export const currentContext = (): Context => currentScope().context
