import type { ClientSession } from 'mongoose'

/**
 * Streams `read`, and after a failure, such as a lost cursor, calls it again with the last item so that it can go on.
 * A read that fails before it gives anything new ends the stream with its error.
 */
export async function* resuming<Item>(
  session: ClientSession | null | undefined,
  read: (last: Item | undefined) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  let last: Item | undefined
  for (;;) {
    const start = last
    try {
      for await (last of read(start)) yield last
      return
    } catch (error) {
      if (last === start || session?.inTransaction()) throw error
    }
  }
}
