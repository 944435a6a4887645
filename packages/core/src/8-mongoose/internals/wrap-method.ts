type Method<Result> = (...args: unknown[]) => Result

/** A schema's field may have a method's name. Its getter would throw on a prototype, so it is not called. */
function methodOf(holder: object | null, name: string): unknown {
  if (!holder) return undefined
  const descriptor = Object.getOwnPropertyDescriptor(holder, name)
  return descriptor ? descriptor.value : methodOf(Object.getPrototypeOf(holder), name)
}

/**
 * Runs `around` in place of a method of one model, or of one of its prototypes, if there is such a method.
 * Each `owner` wraps a method once: a second call does nothing.
 */
export function wrapMethod<This, Result>(
  holder: object,
  name: string,
  owner: string,
  around: (self: This, original: Method<Result>, args: unknown[]) => Result,
): void {
  const mark = Symbol.for(`goosetrail.wrapped.${owner}`)
  const current = methodOf(holder, name)
  const own = Object.hasOwn(holder, name) ? (current as Method<Result>) : undefined
  if (typeof current !== 'function' || (own && mark in own)) return
  function wrapper(this: This, ...args: unknown[]) {
    // An inherited method is looked up on each call, so that later patches to Mongoose, such as tracing, still apply.
    return around(this, own ?? Object.getPrototypeOf(holder)[name], args)
  }
  const enumerable = Object.prototype.propertyIsEnumerable.call(holder, name)
  const value = Object.assign(wrapper, current, { [mark]: true })
  Object.defineProperty(holder, name, { value, enumerable, writable: true, configurable: true })
}

const OBSERVER = 'observer'

/** Has `after` see each result of a method. A method that is observed already, here or in a prototype, is left. */
export function observeMethod<This, Result>(
  holder: object,
  name: string,
  after: (self: This, result: Result, args: unknown[]) => void,
): void {
  if (Symbol.for(`goosetrail.wrapped.${OBSERVER}`) in Object(methodOf(holder, name))) return
  wrapMethod<This, Result>(holder, name, OBSERVER, (self, original, args) => {
    const result = Reflect.apply(original, self, args)
    after(self, result, args)
    return result
  })
}
