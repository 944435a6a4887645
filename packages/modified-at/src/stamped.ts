type SuffixOf<Options, Fallback> = Options extends { readonly suffix: infer Own extends string } ? Own : Fallback

type StampPaths<Options, Suffix extends string> = Options extends readonly string[]
  ? `${Options[number]}${Suffix}`
  :
      | (Options extends { readonly fields: infer Fields } ? StampPaths<Fields, SuffixOf<Options, Suffix>> : never)
      | Exclude<keyof Options & string, 'fields' | 'suffix' | 'select'>

type Under<Paths, Key> = Paths extends `${Key & string}.${infer Rest}` ? Rest : never
type InElement<Paths> = Paths extends `${'$' | '*' | '$[]'}.${infer Rest}` ? Rest : Paths

type WithDates<Value, Paths extends string> = [Paths] extends [never]
  ? Value
  : Value extends readonly (infer Element)[]
    ? WithDates<Element, InElement<Paths>>[]
    : Value extends Map<string, infer Entry>
      ? Map<string, WithDates<Entry, Under<Paths, '$*'>>>
      : Value extends object
        ? { [Key in keyof Value]: WithDates<Value[Key], Under<Paths, Key>> } & {
            [Key in Exclude<Paths, `${string}.${string}`>]?: Date
          }
        : Value

/**
 * A document's type with the stamps that these options add. Declare the options `as const`.
 * `Suffix` is for a global suffix; one in the options wins.
 */
export type Stamped<Document, Options, Suffix extends string = '_modifiedAt'> = WithDates<
  Document,
  StampPaths<Options, Suffix>
>
