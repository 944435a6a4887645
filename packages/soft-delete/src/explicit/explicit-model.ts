import type { QueryWithHelpers, UpdateWriteOpResult } from 'mongoose'

/** The query of a static that moves a flag. */
export type FlagQuery<Raw, Helpers> = QueryWithHelpers<UpdateWriteOpResult, Raw, Helpers>

/** The two statics that each overridden method gains, such as `findDeleted` and `findWithDeleted`. */
export type Variants<Base, Method extends keyof Base & string, Suffix extends string> = {
  [Name in Method as `${Name}${Suffix}` | `${Name}With${Suffix}`]: Base[Name]
}
