import type { Doc } from './doc.js'

// Contexts and filters take a Mongoose document for its id, below the adapter. `checkSeam` tests the flag that tells one.

export const isMongooseDocument = (value: unknown): boolean => Boolean(Object(value).$isMongooseDocumentPrototype)

/** The `_id` of a Mongoose document, and any other value as it is. A whole user document may hold a password. */
export const idIfDocument = (value: unknown): unknown => (isMongooseDocument(value) ? (value as Doc)._id : value)
