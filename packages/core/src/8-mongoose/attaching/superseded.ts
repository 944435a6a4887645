import type { Doc } from '../../1-values/doc.js'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import type { Change } from '../../2-contract/change.js'
import type { Write } from '../../2-contract/operation.js'
import { covers, type Discriminator, type Plugin } from '../../2-contract/plugin.js'
import type { PluginSet } from '../../2-contract/plugin-set.js'
import type { Stages } from '../../2-contract/stages.js'
import type { VisitRow } from '../../2-contract/target.js'
import { reachOf } from '../../5-stages/discriminator-reach.js'

// A discriminator that applies its base's plugin with other options has stages of its own. On the base model, the
// base's stages must then leave that discriminator's documents alone.

/** Stages for all documents but one discriminator's. A shortcut cannot tell documents apart, so there is none. */
function except(only: Discriminator, given: Stages): Stages {
  const { scope, rewrite, amend, record, committed, presume, mark, shortcut: _, ...stages } = given
  const isTheirs = (document: Readonly<Doc> | null) => covers({ only }, document)
  const isOurs = ({ before, after }: Change) => !isTheirs(before) && !isTheirs(after)
  const isTheirWrite = (write: Write) =>
    write.kind === 'insert' ? isTheirs(write.document) : reachOf(only, write) === 'all'
  const narrowed: Required<Pick<Stages, 'scope' | 'rewrite' | 'amend' | 'record' | 'committed' | 'presume' | 'mark'>> =
    {
      scope(operation) {
        const condition = given.scope?.(operation)
        return condition && { $or: [{ [only.key]: { $eq: only.value } }, condition] }
      },
      rewrite: (write) => (isTheirWrite(write) ? undefined : given.rewrite?.(write)),
      amend: (change, amending) => (isOurs(change) ? given.amend?.(change, amending) : undefined),
      record: (changes, recording) => changes.some(isOurs) && given.record?.(changes.filter(isOurs), recording),
      committed: (changes) => changes.some(isOurs) && given.committed?.(changes.filter(isOurs)),
      presume: (presuming) =>
        presuming.images && !isTheirs(presuming.images.before) ? given.presume?.(presuming) : undefined,
      mark(write) {
        if ('document' in write && isTheirs(write.document)) return undefined
        return typeof mark === 'function' ? mark(write) : mark
      },
    }
  return { ...stages, ...Object.fromEntries(Object.entries(narrowed).filter(([name]) => given[name as keyof Stages])) }
}

/** Has the rewrite stage set a discriminator's documents apart wherever the base's plugin would rewrite the write. */
function settingApart(stages: Stages, base: Stages): Stages {
  if (!base.rewrite) return stages
  const rewrite = async (write: Write) =>
    (await stages.rewrite?.(write)) ??
    (write.kind !== 'insert' && (await base.rewrite?.(write)) ? { ...write } : undefined)
  return { ...stages, rewrite }
}

type Visiting = Plugin & { readonly visit?: VisitRow | undefined }

/** Adds a discriminator's plugin to its base's plugins, where it takes the place of `old` for those documents. */
export function supersede(plugins: PluginSet, old: Visiting, plugin: Plugin & { only: Discriminator }): void {
  const { only, name } = plugin
  if (old.stages.encode ?? old.stages.decode ?? old.stages.secrets) {
    const message = `${name} changes how values are stored, so a discriminator cannot apply it with other options than its base.`
    throw new GoosetrailError('PLUGIN_CONFLICT', message)
  }
  const added = { ...plugin, stages: settingApart(plugin.stages, old.stages) }
  const visit: VisitRow = (stored, map) => (covers({ only }, stored) ? stored : (old.visit?.(stored, map) ?? stored))
  const narrowed = { ...old, stages: except(only, old.stages), visit: old.visit && visit }
  plugins.add(added)
  // The discriminator's goes first, so that its documents are set apart before the base's rewrites anything.
  plugins.all = plugins.all.flatMap((each) => (each === old ? [added, narrowed] : each === added ? [] : each))
}
