import { narrow } from '../capture/guard.js'
import { covers } from '../capture/unit.js'
import type { Insert, Write } from '../operations/operation.js'
import type { Kind, Plugin } from '../plugins/stages.js'
import type { Engine } from '../target/engine.js'

type Filtered = Exclude<Write, Insert>

/** A plugin of one discriminator rewrites a write through the base model for that discriminator's documents alone. */
async function split(engine: Engine, only: Kind, write: Filtered, rewritten: Filtered): Promise<Write[]> {
  const theirs = { ...rewritten, filter: narrow(rewritten.filter, { [only.key]: { $eq: only.value } }) }
  const others = { ...write, filter: narrow(write.filter, { [only.key]: { $ne: only.value } }) }
  if (write.many && !write.options.upsert) return [theirs, others]

  const { session, sort, collation } = write.options
  const options = { session, sort, collation, projection: { [only.key]: 1 } } as object
  const match =
    (await engine.collection.findOne(write.filter, {
      ...options,
      readPreference: 'primary',
      trail: { unscoped: true },
    })) ?? null
  if (!match) return [write.options.upsert ? write : others]
  if (!write.many) return [covers({ only } as Plugin, match) ? theirs : others]
  return [theirs, others].map((part) => ({ ...part, options: { ...part.options, upsert: false } }))
}

/** The writes to run for this one: itself, unless a plugin turns it into another. */
export async function rewrite(engine: Engine, original: Write): Promise<Write[]> {
  let writes = [original]
  for (const plugin of engine.plugins) {
    if (!plugin.stages.rewrite) continue
    const next: Write[] = []
    for (const write of writes) {
      const foreign = write.kind === 'insert' && !covers(plugin, write.document)
      const rewritten = (foreign ? undefined : await plugin.stages.rewrite(write)) ?? write
      if (rewritten === write || !plugin.only || write.kind === 'insert' || rewritten.kind === 'insert')
        next.push(rewritten)
      else next.push(...(await split(engine, plugin.only, write, rewritten)))
    }
    writes = next
  }
  return writes
}
