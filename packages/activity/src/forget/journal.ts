import { createHash, randomBytes } from 'node:crypto'
import type { ModelTarget } from '@goosetrail/core'
import { latestRead, plainReply } from '@goosetrail/core/internal'
import { batchesOf, type Doc, fingerprint } from '@goosetrail/core/kit'
import type { Connection, mongo } from 'mongoose'

export const RECEIPTS = 'goosetrail_erasures'
const JOURNAL = `${RECEIPTS}.pending`

/** One of the package's own collections, read as it was written whatever the client's options are. */
export const ownCollection = (connection: Connection, name: string): mongo.Collection<Doc> =>
  connection
    .getClient()
    .db(connection.name, { ...plainReply, ...latestRead(null), writeConcern: { w: 'majority' }, promoteLongs: false })
    .collection(name)

/**
 * What an unfinished `forget` has found. Erasing destroys the very values that its filters look for, so a second run of
 * the same request could not find the rest by itself. The last step removes the journal.
 */
export class Journal {
  readonly #collection: mongo.Collection<Doc> | undefined
  readonly #request: string

  /** A dry run keeps no journal. */
  constructor(connection: Connection, request: unknown, dryRun: boolean) {
    this.#collection = dryRun ? undefined : ownCollection(connection, JOURNAL)
    this.#request = createHash('sha256').update(fingerprint(request)).digest('hex')
  }

  /** Stores these findings, and returns them after those that earlier runs have stored under the same name. */
  async keep<T>(name: string, findings: readonly T[]): Promise<T[]> {
    const request = this.#request
    const earlier = (await this.#collection?.find({ request, name }, { sort: { _id: 1 } }).toArray()) ?? []
    for await (const part of batchesOf(findings)) await this.#collection?.insertOne({ request, name, part })
    return [...earlier.flatMap(({ part }) => part as T[]), ...findings]
  }

  /** The same random id for every run of the request. */
  async pseudonym({ ObjectId }: ModelTarget['bson']): Promise<unknown> {
    return (await this.keep('pseudonym', [new ObjectId(randomBytes(12))]))[0]
  }

  async close(): Promise<void> {
    await this.#collection?.deleteMany({ request: this.#request })
  }
}
