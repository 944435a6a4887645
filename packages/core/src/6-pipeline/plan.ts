import { plainReply } from '../1-values/exact-form.js'
import { narrow } from '../1-values/narrow.js'
import type { Shortcut } from '../2-contract/advanced-stages.js'
import type { Write } from '../2-contract/operation.js'
import { isPaused, type Plugin } from '../2-contract/plugin.js'
import { guardOf } from '../3-server/guard.js'
import { latestRead } from '../3-server/reads.js'
import { stampWrite } from '../4-capture/stamp-write.js'
import { keepDiscriminator } from '../5-stages/keep-discriminator.js'
import type { FindMatch } from '../5-stages/rewrite.js'
import type { Engine } from './engine.js'
import type { FollowerRole } from './follower-role.js'
import { findOne } from './read-pipeline.js'

/** A write that has passed the stages before capture. */
export interface Plan {
  readonly write: Write
  /** False if no plugin needs to watch, so that the write goes straight to the driver. */
  readonly captured: boolean
  /** A shortcut that needs a command of its own. A single write tries it first; a batch captures. */
  readonly attempt?: Shortcut
  /** What to send in place of `write`, so that the follower can record it. */
  readonly stamped?: Write
}

function watches(plugin: Plugin, write: Write): boolean {
  const { stages } = plugin
  // A plugin that keeps secrets watches to guard them, which nothing may pause.
  if (isPaused(plugin, write) && !stages.secrets) return false
  return stages.watches?.(write) ?? Boolean(stages.amend ?? stages.record ?? stages.committed)
}

/** Whether all that a plugin does with a write can be left to the follower. */
function isDeferrable({ stages }: Plugin, write: Write): boolean {
  return (
    !stages.amend && !stages.secrets && Boolean(stages.record ?? stages.committed) && stages.defers?.(write) !== false
  )
}

const needsOwnCommand = ({ readBack, guarded, gaveUp }: Shortcut) => Boolean(readBack || guarded || gaveUp)

function shortcutFor(watchers: readonly Plugin[], write: Write, plain: Write): Shortcut | undefined {
  const [only] = watchers
  return watchers.length === 1 && !only?.only ? only?.stages.shortcut?.(write, plain) : undefined
}

/** As with Mongoose's own timestamps, a new document shows its fields before it is stored. */
function showAmendment(engine: Engine, { write, amendment }: Shortcut): void {
  const { document } = write.source
  if (document && amendment && write.kind === 'insert') engine.host.syncDocument?.(document, amendment, write.document)
}

/** The plan that leaves the rows to the follower. Undefined if they would not be just those of inline capture. */
function streamed(engine: Engine, watchers: readonly Plugin[], write: Write, plain: Write): Plan | undefined {
  const inline = watchers.filter((plugin) => !isDeferrable(plugin, plain))
  const shortcut = inline.length === 0 ? { write } : shortcutFor(inline, write, plain)
  if (!shortcut || shortcut.write.kind === 'delete') return undefined
  const stamped = stampWrite(engine, engine.plugins, shortcut.write)
  if (!stamped) return undefined
  if (needsOwnCommand(shortcut)) return { write, captured: true, attempt: { ...shortcut, write: stamped } }
  showAmendment(engine, shortcut)
  return { write: shortcut.write, captured: false, stamped }
}

/** Decides whether a write must be captured, given its plain and its encoded form. */
export function planFor(engine: Engine, plain: Write, encoded: Write, follower: FollowerRole | undefined): Plan {
  const watchers = engine.plugins.all.filter((plugin) => watches(plugin, plain))
  let write = keepDiscriminator(engine.family, encoded)
  const expected = write.options.trail?.expect
  if (expected && write.kind !== 'insert') {
    write = { ...write, filter: narrow(write.filter, guardOf(engine, expected, write)) }
  }
  if (write.options.explain) return { write, captured: false }
  if (write.kind === 'update' && write.derive) return { write, captured: true }
  // A follower would take a write that leaves no trace for another program's.
  if (follower) return (follower === 'records' && streamed(engine, watchers, write, plain)) || { write, captured: true }

  const shortcut = shortcutFor(watchers, write, plain)
  if (!shortcut) return { write, captured: watchers.length > 0 }
  if (needsOwnCommand(shortcut)) return { write, captured: true, attempt: shortcut }
  showAmendment(engine, shortcut)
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
