import type { PathOf } from '@goosetrail/core'

export type ArrayType = 'simple' | 'custom-key'

/** Paths of the document, or paths of the document and of the array item that changed. */
export type ContextFields<T = unknown, Item = unknown> =
  readonly PathOf<T>[] | { doc?: readonly PathOf<T>[]; item?: readonly PathOf<Item>[] }

export const contextPaths = (fields: ContextFields) =>
  (Array.isArray(fields) ? { doc: fields } : fields) as Exclude<ContextFields, readonly string[]>

/** `T` is the document, `Holder` the object that has the field, and `Path` the field's path in that. */
export interface TrackedField<T = unknown, Holder = unknown, Path extends string = string> {
  /** A dotted path. */
  value: Path
  /** `'simple'` logs each value that an array gains or loses. `'custom-key'` follows objects by `arrayKey`. */
  arrayType?: ArrayType
  arrayKey?: PathOf<ValueAt<Holder, Path>>
  /** The field that stands for an object that a keyed array gains or loses. */
  valueField?: PathOf<ValueAt<Holder, Path>>
  contextFields?: ContextFields<T, Holder | ValueAt<Holder, Path>>
  /** The fields to track inside this one, or inside each object of a keyed array. */
  trackedFields?: readonly TrackedFieldIn<T, ValueAt<Holder, Path>>[]
}

type ElementOf<Value> = Value extends readonly (infer Element)[] ? NonNullable<Element> : NonNullable<Value>

/** The type at a dotted path, or that of its elements. It is unknown where the path cannot be followed. */
type ValueAt<Holder, Path> = Path extends keyof Holder
  ? ElementOf<Holder[Path]>
  : Path extends `${infer Key}.${infer Rest}`
    ? ValueAt<ValueAt<Holder, Key>, Rest>
    : unknown

/** Any field of `Holder`, with the options that go with its own type. */
export type TrackedFieldIn<T, Holder, Path extends string = PathOf<Holder>> = Path extends unknown
  ? TrackedField<T, Holder, Path>
  : never
