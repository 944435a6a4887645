import jsonPatch from 'fast-json-patch'

export const json = (value) => JSON.parse(JSON.stringify(value))

/** What a history holds of a raw document. */
export const trackedOf = ({ _id, __v, __rev, createdAt, updatedAt, ...state } = {}) => json(state)

/** A document's raw rows, oldest first. */
export const rowsOf = (db, Model, ref) => db.raw(Model.Patches, { ref }, { sort: { '__trail.epoch': 1, revision: 1 } })

/** The state after each row, by another library's reading of RFC 6902. */
export function replay(rows) {
  let state = {}
  return rows.map((row) => {
    state = jsonPatch.applyPatch(json(state), json(row.ops), true).newDocument
    return state
  })
}
