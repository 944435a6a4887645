// Sends a recorder's commands by hand, with a ready-made row. It works out no image and no diff, so it records nothing
// true: it shows what the commands alone cost.

/** A new collection with the indexes of `original`, and a function that stores a copy of its last row for each id. */
export async function rowsLike(original, copy, idField) {
  const [row] = await original.find().sort({ $natural: -1 }).limit(1).toArray()
  await copy.createIndexes((await original.indexes()).slice(1))
  const rowFor = (id) => ({ ...row, _id: undefined, [idField]: id })

  // As in core, the rows that arrive during one insert share the next.
  let last = Promise.resolve()
  let waiting
  return (ids) => {
    if (!waiting) {
      waiting = []
      last = last.then(() => {
        const rows = waiting
        waiting = undefined
        return rows.length === 1 ? copy.insertOne(rows[0]) : copy.insertMany(rows, { ordered: false })
      })
    }
    waiting.push(...ids.map(rowFor))
    return last
  }
}

/** The methods to lay over a driver collection. `hidden` is a value of the hidden field. */
export function recordingMethods(source, hidden, store) {
  const exact = { promoteValues: false }
  const $inc = { '__rev.n': 1 }
  return {
    async insertOne(document) {
      const result = await source.insertOne({ ...document, __rev: hidden })
      await store([result.insertedId])
      return result
    },
    async updateOne(filter, update) {
      const $push = { '__rev.e': { $each: hidden.e, $slice: 1 } }
      await store([(await source.findOneAndUpdate(filter, { ...update, $inc, $push }, exact))._id])
      return {}
    },
    async updateMany(filter, given) {
      const found = await source.find(filter, { ...exact, batchSize: 1000 }).toArray()
      const update = { ...given, $inc, $setOnInsert: { _id: hidden.e[0] } }
      const guarded = ({ _id, __rev, status, total }) => ({ ...filter, _id, __rev, status, total })
      await source.bulkWrite(found.map((each) => ({ updateOne: { filter: guarded(each), update, upsert: true } })))
      await store(found.map(({ _id }) => _id))
      return {}
    },
    async deleteOne(filter) {
      await store([(await source.findOneAndDelete(filter, exact))._id])
    },
  }
}
