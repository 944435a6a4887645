import { BATCH_BYTES, BATCH_SIZE } from '../1-values/batches.js'
import type { Doc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import type { ManyWrite } from '../2-contract/operation.js'
import { type Readable, readAll, streamFind } from '../3-server/reads.js'
import { commandOptions } from './command-options.js'

export interface Match {
  readonly _id: unknown
  readonly size: number
  /** The document itself, if it was asked for and a whole batch of its size would fit. */
  readonly whole?: Doc
}

const size = { $bsonSize: '$$ROOT' }
const whole = { $cond: [{ $lte: [size, BATCH_BYTES / BATCH_SIZE] }, '$$ROOT', '$$REMOVE'] }

const optionsFor = ({ options }: ManyWrite): Doc => ({
  ...commandOptions('read', options, options.session ?? undefined),
  // In any other order, the cursor could meet a document again after the update has moved it within an index.
  sort: { _id: 1 },
  allowDiskUse: true,
  batchSize: 2000,
})

/** A scan that is sorted afterwards can meet a document twice, if another writer moves it within an index. */
const isRepeat = (match: Doc, previous: Doc | undefined) => previous !== undefined && equal(match._id, previous._id)

/** Streams the documents that meet a write's filter. */
export async function* matchesOf(source: Readable, write: ManyWrite): AsyncGenerator<Match> {
  let previous: Doc | undefined
  for await (const match of streamFind(source, write.filter, { ...optionsFor(write), projection: { _id: 1, size } })) {
    if (!isRepeat(match, previous)) yield match as Doc & Match
    previous = match
  }
}

/** All matches, the small ones whole. Undefined if there are more than one batch can hold. */
export async function fewMatches(source: Readable, write: ManyWrite): Promise<Match[] | undefined> {
  const options = { ...optionsFor(write), projection: { _id: 1, size, whole }, limit: BATCH_SIZE + 1 }
  const found = await readAll(source, write.filter, options)
  if (found.length > BATCH_SIZE) return undefined
  return found.filter((match, index) => !isRepeat(match, found[index - 1])) as (Doc & Match)[]
}
