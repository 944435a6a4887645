import type { Change, Context } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { Types } from 'mongoose'

/** The plugin's name, as `skip` takes it. All three formats answer to it. */
export const NAME = 'log-history'

const ROW_FORMAT = 1

/** What Goosetrail adds to a row of any of the three formats, as `__trail`. The old packages' rows have none. */
export interface RowTrail {
  /** The row format. */
  readonly v: number
  /** With `revision`, it orders a document's rows and joins them with other plugins'. Rows made by hand have neither. */
  readonly epoch?: Types.ObjectId
  readonly revision?: number
  readonly context: Context
  readonly intent?: string | undefined
  /** The document's collection, where the model's name does not imply it. */
  readonly collection?: string
}

export const COLLECTION = '__trail.collection'
export const TRAIL_LAYOUT = { epoch: '__trail.epoch', revision: '__trail.revision', context: '__trail.context' }
export const CONTEXT_ACTOR = '__trail.context.actor'

/** A model on one collection. Models of one name on a collection per tenant share a log, so their rows need a stamp. */
export interface Tenant {
  readonly modelName: string
  readonly collection: string
  /** What its rows hold at `COLLECTION`. */
  readonly stamp: string | undefined
}

export const trailIn = (row: Doc) => (row.__trail ?? {}) as Partial<RowTrail>

export const trailOf = (
  { epoch, revision, context }: Pick<Change, 'context'> & Partial<Change>,
  intent?: string,
  collection?: string,
): RowTrail => ({
  v: ROW_FORMAT,
  ...(epoch && { epoch, revision }),
  context,
  ...(intent && { intent }),
  ...(collection && { collection }),
})
