/** State that every copy of core in a process shares, such as the ESM one and the CommonJS one. */
export function sharedState<T>(name: string, create: () => T): T {
  const store = globalThis as Record<symbol, T | undefined>
  const key = Symbol.for(`goosetrail.${name}`)
  store[key] ??= create()
  return store[key]
}
