import type { Query } from 'mongoose'

/** A filter for documents of this shape. Mongoose 8 and 9 have different names for the type. */
export type FilterOf<Raw> = ReturnType<Query<unknown, Raw, object, Raw>['getFilter']>
