// A model of counters with all three recorders. Each write adds one, so a lost or doubled row shows at once.
export function counterModel(connection, { patchHistory, logHistory, archiver }, ...more) {
  const schema = new connection.base.Schema({ _id: Number, n: Number, list: [Number] })
  for (const plugin of [patchHistory, logHistory, archiver, ...more]) schema.plugin(plugin)
  return connection.model('Counter', schema, 'counters', { overwriteModels: true })
}

/** Ways to add one to a counter, each by another path through core. */
export const increments = [
  (Counter, _id) => Counter.updateOne({ _id }, { $inc: { n: 1 } }),
  (Counter, _id) => Counter.findOneAndUpdate({ _id }, { $inc: { n: 1 }, $push: { list: 0 } }),
  (Counter, _id) => Counter.updateMany({ _id }, { $inc: { n: 1 } }),
  (Counter, _id) => Counter.bulkWrite([{ updateOne: { filter: { _id }, update: { $inc: { n: 1 } } } }]),
]

const upTo = (n) => Array.from({ length: n }, (_, index) => index + 1)
const sorted = (values) => values.map(Number).sort((a, b) => a - b)

/** For each counter, by its id: the values that it has gone through, and those that each recorder's raw rows tell of. */
export async function countsOf(Counter) {
  const names = ['counters', Counter.Patches.collection.name, 'log_histories_Counter', 'counters-history']
  const read = (name) => Counter.db.db.collection(name).find().sort({ _id: 1 }).toArray()
  const [counters, patches, logs, versions] = await Promise.all(names.map(read))
  return counters.map(({ _id, n }) => ({
    _id,
    stored: upTo(n),
    patches: sorted(
      patches
        .flatMap((row) => (row.ref === _id ? row.ops : []))
        .filter(({ op, path }) => op === 'replace' && path === '/n')
        .map(({ value }) => value),
    ),
    logs: sorted(
      logs
        .flatMap((row) => (row.model_id === _id ? row.logs : []))
        .filter(({ field_name }) => field_name === 'n')
        .map(({ to_value }) => to_value),
    ),
    versions: sorted(versions.filter(({ origin }) => origin === _id).map((row) => row.n + 1)),
  }))
}

/** What `countsOf` gives when nothing is lost or doubled. */
export const exactCounts = (counts) =>
  counts.map(({ _id, stored }) => ({ _id, stored, patches: stored, logs: stored, versions: stored }))
