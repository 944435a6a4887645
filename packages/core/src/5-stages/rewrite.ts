import type { Doc } from '../1-values/doc.js'
import { narrow } from '../1-values/narrow.js'
import type { FilteredWrite, Write } from '../2-contract/operation.js'
import { covers, type Discriminator } from '../2-contract/plugin.js'
import type { PluginSet } from '../2-contract/plugin-set.js'

/** Reads the first document that a write would reach now, with nothing but the given field. */
export type FindMatch = (write: FilteredWrite, field: string) => Promise<Doc | null>

/** A plugin of one discriminator rewrites a write through the base model for that discriminator's documents alone. */
async function split(
  findMatch: FindMatch,
  only: Discriminator,
  write: FilteredWrite,
  rewritten: FilteredWrite,
): Promise<Write[]> {
  const theirs = { ...rewritten, filter: narrow(rewritten.filter, { [only.key]: { $eq: only.value } }) }
  const others = { ...write, filter: narrow(write.filter, { [only.key]: { $ne: only.value } }) }
  if (write.many && !write.options.upsert) return [theirs, others]

  const match = await findMatch(write, only.key)
  if (!match) return [write.options.upsert ? write : others]
  if (!write.many) return [covers({ only }, match) ? theirs : others]
  return [theirs, others].map((part) => ({ ...part, options: { ...part.options, upsert: false } }))
}

/** The writes to run for this one: itself, unless a plugin turns it into another. */
export async function rewrite(plugins: PluginSet, original: Write, findMatch: FindMatch): Promise<Write[]> {
  let writes = [original]
  for (const plugin of plugins.all) {
    if (!plugin.stages.rewrite) continue
    const next: Write[] = []
    for (const write of writes) {
      const foreign = write.kind === 'insert' && !covers(plugin, write.document)
      const rewritten = (foreign ? undefined : await plugin.stages.rewrite(write)) ?? write
      if (rewritten === write || !plugin.only || write.kind === 'insert' || rewritten.kind === 'insert')
        next.push(rewritten)
      else next.push(...(await split(findMatch, plugin.only, write, rewritten)))
    }
    writes = next
  }
  return writes
}
