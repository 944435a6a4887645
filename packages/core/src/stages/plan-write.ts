import { guardOf, narrow } from '../capture/guard.js'
import { isPaused } from '../capture/unit.js'
import type { Write } from '../operations/operation.js'
import type { Shortcut } from '../plugins/shortcut.js'
import type { Plugin } from '../plugins/stages.js'
import type { Engine } from '../target/engine.js'
import { encode } from './encode.js'
import { keepKinds } from './keep-kinds.js'
import { rewrite } from './rewrite.js'
import { scope } from './scope.js'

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

function plan(engine: Engine, plain: Write): Plan {
  const watchers = engine.plugins.filter((plugin) => watches(plugin, plain))
  let write = keepKinds(engine, encode(engine, plain))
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
    engine.host.reflect?.(document, shortcut.amendment, shortcut.write.document)
  return { write: shortcut.write, captured: false }
}

/** Takes a write through scope, rewrite and encode. There is one plan, unless a discriminator's plugin splits it. */
export async function planWrite(engine: Engine, write: Write): Promise<Plan[]> {
  const writes = await rewrite(engine, write.kind === 'insert' ? write : scope(engine, write))
  return writes.map((each) => plan(engine, each))
}
