import { configure, definePlugin } from '@goosetrail/core'
import { mongoose } from '@goosetrail/testing'

let models = 0

/** A model of counters with a row for each change. `before` is awaited ahead of each record. */
export async function recordedCounters(db, { on = db.connection, settings, before, options } = {}) {
  const name = `counters${++models}`
  const committed = []
  const outbox = definePlugin('outbox', () => (target) => {
    const schema = new mongoose.Schema({})
    const side = target.sideCollection({ modelName: `${name}_rows`, name: `${name}_rows`, schema })
    return {
      async record(changes, { insert }) {
        await before?.()
        await insert(
          side,
          changes.map(({ id, kind, revision, exact }) => ({ ref: id, kind, revision, ...exact })),
        )
      },
      committed: (changes) => committed.push(...changes),
    }
  })
  const definition = { _id: {}, n: Number, code: String, tags: [String], any: {} }
  const schema = new mongoose.Schema(definition, { versionKey: false, ...options }).plugin(outbox)
  const Model = on.model(name, schema, name)
  if (settings) configure(Model, settings)
  await Model.init()
  return {
    Model,
    committed,
    numbers: async () => (await db.raw(name)).map(({ n }) => n),
    rows: (filter, reading) => db.raw(`${name}_rows`, filter, reading),
  }
}

/** A promise, and the function that resolves it. */
export function gate() {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return { open, opened }
}
