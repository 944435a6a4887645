import type { IncomingMessage } from 'node:http'
import { GoosetrailError } from '@goosetrail/core'
import { checkOptions, is } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'

export type ViewerAction = 'read' | 'reveal' | 'export' | 'restore' | 'undo'

/** What `authorize` is asked: for the viewer as a whole, then for a model, then for one of its documents. */
export interface ViewerPermission {
  readonly action: ViewerAction
  readonly model?: string
  /** As text: an ObjectId's lower-case hex digits, a number's digits, or the JSON of a compound id. */
  readonly id?: string
}

/** A Fetch request. Behind `viewer.node`, its `node` is the server's own request, with what middleware has put on it. */
export type ViewerRequest = Request & { readonly node?: IncomingMessage }

export interface ViewerOptions {
  readonly connection: Connection
  /** The path at which the handler is mounted, such as `'/admin/history'`. Default: the root. */
  readonly basePath?: string | undefined
  /** Only `true` allows. Any other result refuses, and so does a throw. */
  readonly authorize: (request: ViewerRequest, permission: ViewerPermission) => boolean | Promise<boolean>
  /** Who is signed in. Restores and undos are recorded under this actor, and refused if it names nobody. */
  readonly actor?: ((request: ViewerRequest) => unknown) | undefined
  /** Turns an actor's id into the name to show. */
  readonly actorName?:
    | ((actor: unknown, request: ViewerRequest) => string | null | undefined | Promise<string | null | undefined>)
    | undefined
  /** Allows restore and undo. Default: false. */
  readonly writable?: boolean | undefined
  /** Hears of unexpected errors, of which the browser only learns that they happened. Default: `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined
}

export type Settings = ViewerOptions & { readonly basePath: string }

const rules = {
  connection: is.connection,
  basePath: {
    expects: "a path such as '/admin/history'",
    accepts: (value: unknown) => typeof value === 'string' && /^(\/(?!\.\.?(\/|$))[\w.~%@+-]+)*\/?$/.test(value),
  },
  authorize: is.function,
  actor: is.function,
  actorName: is.function,
  writable: is.boolean,
  onError: is.function,
}

export function settingsOf(options: ViewerOptions): Settings {
  checkOptions('createViewer', options, rules)
  const missing = (advice: string) => new GoosetrailError('INVALID_OPTION', `createViewer needs ${advice}`)
  if (!options?.authorize) throw missing('`authorize`, which decides who may see the history. It has no default.')
  if (!options.connection) throw missing('`connection`, such as mongoose.connection.')
  return { ...options, basePath: (options.basePath ?? '').replace(/\/$/, '') }
}
