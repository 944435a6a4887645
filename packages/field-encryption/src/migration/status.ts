import { batchesOf, type JobOptions } from '@goosetrail/core/kit'
import type { Finding, Format } from './examine.js'
import type { ValueScanner } from './value-scanner.js'

export interface ValueCounts {
  /** Values in Goosetrail's format, by the id of their key. A key that is not here can be retired. */
  keys: Record<string, number>
  formats: Record<Format, number>
  /** Values that `migrate()` would rewrite. */
  pending: number
  /** Values that `migrate()` would report and leave. */
  blocked: number
}

/** The counts over the model's collection and those of its histories, and then for each of them by name. */
export interface EncryptionStatus extends ValueCounts {
  collections: Record<string, ValueCounts>
}

export interface StatusProgress {
  readonly collection: string
  /** Documents and rows so far. */
  readonly scanned: number
}

const noValues = (): ValueCounts => ({
  keys: {},
  formats: { gcm: 0, cbc: 0, ctr: 0, plaintext: 0 },
  pending: 0,
  blocked: 0,
})

function count(counts: ValueCounts, { format, key, stale, problem }: Finding): void {
  counts.formats[format]++
  if (key !== undefined) counts.keys[key] = (Object.hasOwn(counts.keys, key) ? (counts.keys[key] as number) : 0) + 1
  if (stale) counts.pending++
  if (problem) counts.blocked++
}

export async function status(scanner: ValueScanner, options: JobOptions<StatusProgress>): Promise<EncryptionStatus> {
  const total: EncryptionStatus = { ...noValues(), collections: {} }
  let scanned = 0
  async function scan<T>(
    collection: string,
    items: AsyncIterable<T>,
    look: (item: T, onValue: (finding: Finding) => void) => void,
  ) {
    const own = total.collections[collection] ?? noValues()
    total.collections[collection] = own
    const onValue = (finding: Finding) => {
      count(total, finding)
      count(own, finding)
    }
    // Each item is looked at as it comes, so that a batch holds no documents.
    async function* looked() {
      for await (const item of items) yield look(item, onValue)
    }
    for await (const batch of batchesOf(looked(), options)) {
      scanned += batch.length
      await options.onProgress?.({ collection, scanned })
    }
  }

  const { target } = scanner
  await scan(target.raw.collectionName, target.images({}, { sort: { _id: 1 } }), ({ stored }, onValue) => {
    scanner.replacements(stored, onValue)
    scanner.inlineHistory(stored, onValue)
  })
  for (const side of scanner.sides)
    await scan(side.name, side.find(side.filter ?? {}, { sort: { _id: 1 } }), (row, onValue) =>
      scanner.row(side, row, onValue),
    )
  return total
}
