const AT_ONCE = 8

/**
 * Does `work` for each item: a few at a time, or one by one on a session, which takes no parallel commands.
 * After a failure no further item is started, and the error is thrown once those under way have ended.
 */
export async function mapLimited<Item, Result>(
  items: readonly Item[],
  session: object | null | undefined,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = []
  const errors: unknown[] = []
  const queue = items.entries()
  async function worker(): Promise<void> {
    for (const [index, item] of queue) {
      if (errors.length > 0) return
      results[index] = await work(item)
    }
  }
  await Promise.all(Array.from({ length: session ? 1 : AT_ONCE }, () => worker().catch((error) => errors.push(error))))
  if (errors.length > 0) throw errors[0]
  return results
}
