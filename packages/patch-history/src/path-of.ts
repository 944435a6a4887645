type Leaf = string | number | bigint | boolean | Date | Uint8Array | { readonly _bsontype: string }
type Position = '$' | '$[]' | '*' | `${number}`

/** A key alone, and followed by each path inside its value. */
type From<Key extends string, Value, Joint extends string, Depth extends 0[]> =
  Key | `${Key}${Joint}${Paths<NonNullable<Value>, Joint, [...Depth, 0]>}`

// Below five levels anything is accepted, as a type may hold itself.
type Paths<T, Joint extends string, Depth extends 0[]> = Depth['length'] extends 5
  ? string
  : T extends Leaf
    ? never
    : T extends readonly (infer Element)[]
      ? From<Position, Element, Joint, Depth> | (Joint extends '.' ? Paths<Element, Joint, [...Depth, 0]> : never)
      : T extends ReadonlyMap<string, unknown>
        ? string
        : [keyof T] extends [never]
          ? string
          : { [Key in keyof T & string]: From<Key, T[Key], Joint, Depth> }[keyof T & string]

/** A path in a document of type `T`, dotted or as a JSON Pointer. Any text if `T` is unknown. */
export type PathOf<T> = unknown extends T ? string : Paths<T, '.', []> | `/${Paths<T, '/', []>}`
