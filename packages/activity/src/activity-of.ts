import { GoosetrailError } from '@goosetrail/core'
import { is } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import type { ActivityEntry } from './feed/entry.js'
import { type ActivityPage, find, stream } from './feed/find.js'
import type { ActivityQuery } from './feed/query.js'
import { type ForgetOptions, type ForgetReceipt, forget } from './forget/forget.js'
import type { ForgetRequest } from './forget/request.js'
import { createIndexes } from './indexes.js'
import { type UndoOptions, type UndoResult, undo } from './undo/undo.js'

/** What has happened across the recorded models of one connection. */
export interface Activity {
  /** Adds the indexes that the feed needs. Call it once the models are compiled. `syncIndexes` leaves them. */
  createIndexes(): Promise<void>
  /** A page of changes, newest first. */
  find(query?: ActivityQuery): Promise<ActivityPage>
  /** All changes that meet the query, newest first, with flat memory. */
  stream(query?: ActivityQuery): AsyncIterable<ActivityEntry>
  /** Takes back all that one context did, in every model, and keeps later edits to other fields. */
  undo(contextId: string, options?: UndoOptions): Promise<UndoResult>
  /** Erases documents, some of their fields, or an actor, from the collections and from all their history. */
  forget(request: ForgetRequest, options?: ForgetOptions): Promise<ForgetReceipt>
}

export function activityOf(connection: Connection): Activity {
  if (!is.connection.accepts(connection)) {
    throw new GoosetrailError(
      'INVALID_ARGUMENT',
      'activityOf takes a Mongoose connection, such as mongoose.connection.',
    )
  }
  return {
    createIndexes: () => createIndexes(connection),
    find: (query) => find(connection, query),
    stream: (query) => stream(connection, query),
    undo: (contextId, options) => undo(connection, contextId, options),
    forget: (request, options) => forget(connection, request, options),
  }
}
