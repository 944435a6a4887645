import type { Doc } from '../values/doc.js'

const wrapped = Symbol.for('goosetrail.wrapped')

/** Has `after` see each result of a method, if there is such a method. Wrapping it again does nothing. */
export function wrapMethod<This, Result>(
  holder: object,
  name: string,
  after: (self: This, result: Result, args: unknown[]) => void,
): void {
  const original = (holder as Doc)[name]
  if (typeof original !== 'function' || wrapped in original) return
  const own = Object.hasOwn(holder, name)
  function wrapper(this: This, ...args: unknown[]) {
    // An inherited method is looked up on each call, so that later patches to Mongoose, such as tracing, still apply.
    const result = Reflect.apply(own ? original : Object.getPrototypeOf(holder)[name], this, args) as Result
    after(this, result, args)
    return result
  }
  const enumerable = Object.prototype.propertyIsEnumerable.call(holder, name)
  const value = Object.assign(wrapper, original, { [wrapped]: true })
  Object.defineProperty(holder, name, { value, enumerable, writable: true, configurable: true })
}
