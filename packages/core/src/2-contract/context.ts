import { AsyncLocalStorage } from 'node:async_hooks'
import { randomUUID } from 'node:crypto'
import type { Doc } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import { idIfDocument } from '../1-values/mongoose-document.js'
import { checkOptions, is } from '../1-values/options/check-options.js'
import { sharedState } from '../1-values/shared-state.js'
import { storableContext } from './storable-context.js'

declare global {
  namespace Goosetrail {
    /** Add `actor` to this interface to give every context's actor that type. */
    interface Register {}
  }
}

/** The type that the application has declared in `Goosetrail.Register`, or `unknown`. */
export type Actor = Goosetrail.Register extends { actor: infer Declared } ? Declared : unknown

type GivenActor = Actor | { readonly _id: Actor; toObject(): unknown } | null | undefined

/** Who is writing, and why. */
export interface ContextInput {
  /** Joins the rows of one request or job. Generated if there is none. */
  readonly id?: string | undefined
  /** Any value. A Mongoose document stands for its `_id`. A function is asked for the actor at each write. */
  readonly actor?: GivenActor | (() => GivenActor)
  readonly reason?: string | undefined
  readonly meta?: Doc | undefined
  /** Recorders to pause, by name, such as `'patch-history'`. */
  readonly skip?: readonly string[] | undefined
}

/** A context as rows store it. */
export interface Context {
  readonly id: string
  readonly actor?: Actor
  readonly reason?: string
  readonly meta?: Doc
}

export interface Scope {
  readonly context: Context
  readonly skip: readonly string[]
}

/** A scope as `withContext` keeps it. */
interface OpenScope extends Scope {
  /** Set while the actor is a function's to name, and so not in `context`. */
  readonly askActor?: (() => unknown) | undefined
}

export const contextRules = {
  id: is.string,
  actor: is.anything,
  reason: { expects: 'a string', accepts: (value: unknown) => typeof value === 'string' || value === null },
  meta: is.object,
  skip: is.strings,
}

const storage = sharedState('context', () => new AsyncLocalStorage<OpenScope>())

function asking(ask: () => unknown, outer: OpenScope | undefined): () => unknown {
  return () => {
    const actor = idIfDocument(ask())
    if (typeof (actor as PromiseLike<unknown> | undefined)?.then === 'function') {
      throw new GoosetrailError('INVALID_ARGUMENT', 'The `actor` function must return the actor, and not a promise.')
    }
    return actor !== undefined ? actor : outer?.askActor ? outer.askActor() : outer?.context.actor
  }
}

function layOver(outer: OpenScope | undefined, input: ContextInput): OpenScope {
  const given: unknown = input.actor
  const inherited = given === undefined ? outer?.askActor : undefined
  const askActor = typeof given === 'function' ? asking(given as () => unknown, outer) : inherited
  const actor = askActor ? undefined : given === undefined ? outer?.context.actor : idIfDocument(given)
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
    askActor,
  }
}

/** The scope around the caller with `input` laid over it, with the actor as of now, in a form that rows can hold. */
export function currentScope(input?: ContextInput): Scope {
  const outer = storage.getStore()
  const scope = input ? layOver(outer, input) : outer
  if (!scope) return { context: { id: randomUUID() }, skip: [] }
  const actor = scope.askActor?.()
  const context = actor === undefined ? scope.context : Object.assign({ id: '', actor }, scope.context)
  return { context: storableContext(context), skip: scope.skip }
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
  return storage.run(layOver(storage.getStore(), context ?? {}), () => {
    const result = work() as PromiseLike<unknown> | undefined
    // A query only starts when its `then` is called, and that must happen inside the scope.
    return typeof result?.then === 'function' ? new Promise((resolve, reject) => result.then(resolve, reject)) : result
  })
}

/** The context that a write made here would carry. For rows that follow from no write. */
export const currentContext = (): Context => currentScope().context
