import {
  acknowledged,
  collect,
  DUPLICATE_KEY,
  mapLimited,
  plainReply,
  writeConcernFailureIn,
} from '@goosetrail/core/internal'
import { batchesOf, type Image, type JobOptions, type Path } from '@goosetrail/core/kit'
import type { AnyBulkWriteOperation, MongoBulkWriteError, WriteError } from 'mongodb'
import { rewriteRow, statementFor } from './rewrite.js'
import type { OnValue, ValueScanner } from './value-scanner.js'

/** A value that a migration has left as it was. */
export interface MigrationProblem {
  readonly collection: string
  /** The `_id` of the document or the row. */
  readonly id: unknown
  /** Empty if it concerns the whole document. */
  readonly path: string
  /** Why: the code of the error that reading it throws, or `DOUBTFUL_VALUE`, `DUPLICATE_KEY`, `REFUSED` or `CONTENTION`. */
  readonly code: string
}

export interface MigrationCounts {
  /** Documents and rows that were read. */
  scanned: number
  /** Documents and rows that were rewritten. */
  migrated: number
  /** Problems met. While there are any, keep the old keys and options. */
  left: number
}

export interface MigrationProgress extends Readonly<MigrationCounts> {
  readonly collection: string
}

export interface MigrationResult extends MigrationCounts {
  /** The first 1,000. */
  readonly problems: MigrationProblem[]
}

const MOST_PROBLEMS = 1000
const MOST_TRIES = 20

class Migration {
  readonly result: MigrationResult = { scanned: 0, migrated: 0, left: 0, problems: [] }
  readonly #scanner: ValueScanner
  /** Old-format values that have decrypted, minus those that have not. */
  #decryptBalance = 0

  constructor(scanner: ValueScanner) {
    this.#scanner = scanner
  }

  #report(collection: string, id: unknown, code: string, path: Path = []): void {
    if (this.result.left++ < MOST_PROBLEMS) this.result.problems.push({ collection, id, path: path.join('.'), code })
  }

  reporter(collection: string, id: unknown): OnValue {
    return ({ problem }, path) => problem && this.#report(collection, id, problem, path)
  }

  /** A wrong secret turns some short CTR values into other text. It shows in most old values not decrypting at all. */
  #plan(collection: string, images: readonly Image[], isFirstTry: boolean) {
    const planned = images.flatMap((image) => {
      const { id } = image
      let hasCtr = false
      const updateOne = statementFor(this.#scanner, image, (finding, path) => {
        const { format, problem } = finding
        hasCtr ||= format === 'ctr' && !problem
        if (!isFirstTry) return
        if (format === 'cbc' || format === 'ctr')
          this.#decryptBalance += problem === 'DECRYPTION_FAILED' ? -1 : Number(!problem)
        this.reporter(collection, id)(finding, path)
      })
      return updateOne ? [{ id, updateOne, hasCtr }] : []
    })
    if (this.#decryptBalance >= 0) return planned
    for (const { id, hasCtr } of planned) if (hasCtr) this.#report(collection, id, 'DOUBTFUL_VALUE')
    return planned.filter(({ hasCtr }) => !hasCtr)
  }

  /** A document that a live write has changed meanwhile is read again. */
  async documents(batch: readonly Image[]): Promise<void> {
    const { target } = this.#scanner
    const collection = target.raw.collectionName
    let images = batch
    for (let tries = 0; images.length > 0; tries++) {
      const planned = this.#plan(collection, images, tries === 0)
      if (tries === MOST_TRIES) for (const { id } of planned) this.#report(collection, id, 'CONTENTION')
      if (tries === MOST_TRIES || planned.length === 0) return

      const operations = planned.map(({ updateOne }) => ({ updateOne })) as AnyBulkWriteOperation[]
      const options = {
        ordered: false,
        ...plainReply,
        ...acknowledged({ client: target.model.db.getClient() as never }),
      }
      const result = await target.raw.bulkWrite(operations, options).catch((error: MongoBulkWriteError) => {
        if (!(error.writeErrors as WriteError[] | undefined)?.length || writeConcernFailureIn(error)) throw error
        return error.result
      })
      const refused = new Map(result.getWriteErrors().map(({ index, code }) => [index, code]))
      for (const [index, code] of refused)
        this.#report(collection, planned[index]?.id, code === DUPLICATE_KEY ? 'DUPLICATE_KEY' : 'REFUSED')
      this.result.migrated += result.matchedCount
      if (result.matchedCount + refused.size === planned.length) return

      const ids = planned.filter((_, index) => !refused.has(index)).map(({ id }) => id)
      images = await collect(target.images({ _id: { $in: ids } }))
    }
  }
}

export async function migrate(scanner: ValueScanner, options: JobOptions<MigrationProgress>): Promise<MigrationResult> {
  const { target } = scanner
  const migration = new Migration(scanner)
  const { result } = migration
  const done = async (collection: string, count: number) => {
    result.scanned += count
    const { problems, ...counts } = result
    await options.onProgress?.({ collection, ...counts })
  }
  const sizeOf = (doc: object) => target.bson.calculateObjectSize(doc)

  const images = target.images({}, { sort: { _id: 1 } })
  for await (const batch of batchesOf(images, { ...options, sizeOf: ({ stored }) => sizeOf(stored) })) {
    await migration.documents(batch)
    await done(target.raw.collectionName, batch.length)
  }
  scanner.migrated()
  // Rows come last, as a live write may copy a document's older inline history into one.
  for (const side of scanner.sides) {
    for await (const batch of batchesOf(side.find(side.filter ?? {}, { sort: { _id: 1 } }), { ...options, sizeOf })) {
      await mapLimited(batch, undefined, async (row) => {
        if (await rewriteRow(scanner, side, row, migration.reporter(side.name, row._id))) result.migrated++
      })
      await done(side.name, batch.length)
    }
  }
  return result
}
