import { plainReply } from '../1-values/exact-form.js'
import { narrow } from '../1-values/narrow.js'
import type { Shortcut } from '../2-contract/advanced-stages.js'
import type { Write } from '../2-contract/operation.js'
import { isPaused, type Plugin } from '../2-contract/plugin.js'
import { guardOf } from '../3-server/guard.js'
import { latestRead } from '../3-server/reads.js'
import { keepDiscriminator } from '../5-stages/keep-discriminator.js'
import type { FindMatch } from '../5-stages/rewrite.js'
import type { Engine } from './engine.js'
import { findOne } from './read-pipeline.js'

/** A write that has passed the stages before capture. */
export interface Plan {
  readonly write: Write
  /** False if no plugin needs to watch, so that the write goes straight to the driver. */
  readonly captured: boolean
  /** A shortcut that needs a command of its own. A single write tries it first; a batch captures. */
  readonly attempt?: Shortcut
}

function watches(plugin: Plugin, write: Write): boolean {
  const { stages } = plugin
  // A plugin that keeps secrets watches to guard them, which nothing may pause.
  if (isPaused(plugin, write) && !stages.secrets) return false
  return stages.watches?.(write) ?? Boolean(stages.amend ?? stages.record ?? stages.committed)
}

/** Decides whether a write must be captured, given its plain and its encoded form. */
export function planFor(engine: Engine, plain: Write, encoded: Write): Plan {
  const watchers = engine.plugins.all.filter((plugin) => watches(plugin, plain))
  let write = keepDiscriminator(engine.family, encoded)
  const expected = write.options.trail?.expect
  if (expected && write.kind !== 'insert') {
    write = { ...write, filter: narrow(write.filter, guardOf(engine, expected, write)) }
  }
  if (write.options.explain) return { write, captured: false }
  if (write.kind === 'update' && write.derive) return { write, captured: true }

  const [only] = watchers
  const shortcut = watchers.length === 1 && !only?.only ? only?.stages.shortcut?.(write, plain) : undefined
  if (!shortcut) return { write, captured: watchers.length > 0 }
  if (shortcut.readBack || shortcut.guarded || shortcut.gaveUp) return { write, captured: true, attempt: shortcut }

  // As with Mongoose's own timestamps, a new document shows its fields before it is stored.
  const { document } = write.source
  if (document && shortcut.amendment && shortcut.write.kind === 'insert')
    engine.host.syncDocument?.(document, shortcut.amendment, shortcut.write.document)
  return { write: shortcut.write, captured: false }
}

/** Reads past the scope stage, which the write's filter has passed already. */
export function matchFinder(engine: Engine): FindMatch {
  return ({ filter, options: { session, sort, collation } }, field) => {
    const options = { session, sort, collation, projection: { [field]: 1 }, ...latestRead(session), ...plainReply }
    return findOne(
      { engine, method: 'findOne', options: { ...options, trail: { unscoped: true } }, source: undefined },
      filter,
    )
  }
}
