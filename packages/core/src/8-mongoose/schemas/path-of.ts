import type { Types } from 'mongoose'

type Leaf =
  | string
  | number
  | bigint
  | boolean
  | Date
  | RegExp
  | Uint8Array
  | { readonly _bsontype: string }
  | ((...args: never) => unknown)

type Position = '$' | '$[]' | '*' | `${number}`

/** A hydrated document, as in an inferred schema's arrays, has Mongoose's members beside its fields. */
type FieldsIn<T> = string &
  (T extends { $isDefault: unknown } ? Exclude<keyof T, Exclude<keyof Types.ArraySubdocument, '_id'>> : keyof T)

/** A key alone, and followed by each path inside its value. */
type From<Key extends string, Value, Joint extends string, Depth extends 0[]> =
  Key | `${Key}${Joint}${Paths<NonNullable<Value>, Joint, [...Depth, 0]>}`

type ElementOf<Value> = Value extends readonly (infer Element)[] ? Element : Value

/** The fields of `T` that hold objects, or arrays of them. */
type Branches<T> = T extends Leaf | null | undefined
  ? never
  : { [Key in FieldsIn<T>]: [NonNullable<ElementOf<T[Key & keyof T]>>] extends [Leaf] ? never : Key }[FieldsIn<T>]

type OneOf<Keys> = (Keys extends unknown ? (take: () => Keys) => void : never) extends (take: infer All) => void
  ? All extends () => infer One
    ? One
    : never
  : never
type AllButOne<Keys> = Exclude<Keys, OneOf<Keys>>

/**
 * Types that refer to one another have more paths than the compiler can list. So below the top level, an object with
 * over three branches has only those followed that branch no further.
 */
type Followed<T, Value, Depth extends 0[]> = Depth extends []
  ? Value
  : [AllButOne<AllButOne<AllButOne<Branches<T>>>>] extends [never]
    ? Value
    : [Branches<ElementOf<Value>>] extends [never]
      ? Value
      : unknown

// Below five levels anything is accepted, as a type may hold itself. So is anything in a Map or a Mixed value.
type Paths<T, Joint extends string, Depth extends 0[]> = 0 extends 1 & T
  ? string
  : T extends Leaf
    ? never
    : Depth['length'] extends 5
      ? string
      : T extends readonly (infer Element)[]
        ? From<Position, Element, Joint, Depth> | (Joint extends '.' ? Paths<Element, Joint, [...Depth, 0]> : never)
        : T extends ReadonlyMap<string, unknown>
          ? string
          : [keyof T] extends [never]
            ? string
            : '*' | { [Key in FieldsIn<T>]: From<Key, Followed<T, T[Key & keyof T], Depth>, Joint, Depth> }[FieldsIn<T>]

/** Keeps TypeScript from making up a `T` out of the paths in a call. */
type Given<T> = [T][T extends unknown ? 0 : never]

// Inside a template, TypeScript compares the paths and not `T`, so options for one document pass as those for any.

/** A dotted path in a document of type `T`, such as `'items.price'` or `'items.$.price'`. Any text if `T` is unknown. */
export type PathOf<T> = `${unknown extends T ? string : '_id' | Paths<Given<T>, '.', []>}`

/** What `matchPaths` takes for a document of type `T`: a dotted path, or a JSON Pointer. */
export type PatternOf<T> =
  `${unknown extends T ? string : PathOf<T> | `*.${string}` | `/${'_id' | Paths<Given<T>, '/', []>}`}`
