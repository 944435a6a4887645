const READS = new Set<unknown>(['next', 'tryNext', 'hasNext', 'toArray', 'forEach', 'explain'])

/** Stands in for a cursor that cannot be made yet. Calls that shape it are replayed, and calls that read it wait. */
export function lazyCursor<Cursor extends AsyncIterable<unknown>>(open: () => Promise<Cursor>): Cursor {
  const call = (cursor: Cursor, name: PropertyKey, args: unknown[]) =>
    Reflect.apply(Reflect.get(cursor, name) as () => unknown, cursor, args)
  let cursor = open()
  // Whoever reads the cursor gets the error.
  cursor.catch(() => {})

  const standIn: Cursor = new Proxy({} as Cursor, {
    get(_, name) {
      if (name === Symbol.asyncIterator) {
        return async function* () {
          yield* await cursor
        }
      }
      if (name === 'then' || name === 'closed' || name === 'killed' || typeof name === 'symbol') return undefined
      if (name === 'close')
        return (...args: unknown[]) =>
          cursor.then(
            (real) => call(real, name, args),
            () => {},
          )
      if (READS.has(name)) return async (...args: unknown[]) => call(await cursor, name, args)
      return (...args: unknown[]) => {
        cursor = cursor.then((real) => call(real, name, args) as Cursor)
        cursor.catch(() => {})
        return standIn
      }
    },
  })
  return standIn
}
