/** The raw rows of a model's archive, by version. */
export const rowsOf = (db, Model, filter = {}, options = {}) =>
  db.raw(`${Model.collection.name}-history`, filter, { sort: { version: 1, origin: 1 }, ...options })

export const withoutRevision = ({ __rev, ...document }) => document

/** The document in a raw row, read as the manual describes the format. */
export function heldBy({ _id, origin, version, archived, deleted, __archive, __source, ...fields }) {
  return { _id: origin, ...fields, ...__source }
}

export const withoutCommit = (commands) => commands.filter((name) => name !== 'commitTransaction')

export const failure = (promise) =>
  Promise.resolve(promise).then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  )
