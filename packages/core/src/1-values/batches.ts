import { is } from './options/check-options.js'

/** What every long job takes. */
export interface JobOptions<Progress> {
  /** Documents per batch. */
  readonly batchSize?: number
  /** Stops the job between batches, with the signal's reason. What was done stays done. */
  readonly signal?: AbortSignal
  /** Called, and awaited, after each batch. */
  readonly onProgress?: (progress: Progress) => unknown
}

/** The `checkOptions` rules for `JobOptions`. */
export const jobRules = { batchSize: is.count, signal: is.signal, onProgress: is.function }

export interface BatchLimits<T> {
  readonly batchSize?: number | undefined
  readonly signal?: AbortSignal | undefined
  /** An item's size in bytes. With it, a batch also ends at about 2 MB. */
  readonly sizeOf?: ((item: T) => number) | undefined
}

export const BATCH_SIZE = 500
export const BATCH_BYTES = 2 * 1024 * 1024

/** Groups a cursor or a list into batches of bounded count and bytes. */
export async function* batchesOf<T>(
  items: AsyncIterable<T> | Iterable<T>,
  { batchSize = BATCH_SIZE, signal, sizeOf }: BatchLimits<T> = {},
): AsyncGenerator<T[]> {
  let batch: T[] = []
  let bytes = 0
  signal?.throwIfAborted()
  for await (const item of items) {
    const size = sizeOf?.(item) ?? 0
    if (batch.length >= batchSize || (batch.length > 0 && bytes + size > BATCH_BYTES)) {
      yield batch
      signal?.throwIfAborted()
      batch = []
      bytes = 0
    }
    batch.push(item)
    bytes += size
  }
  if (batch.length > 0) yield batch
}
