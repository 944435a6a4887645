import { type Captured, CapturedChange } from '../capture/change.js'
import { Image } from '../capture/image.js'
import { withPath } from '../capture/predict.js'
import { isTransient } from '../capture/server-errors.js'
import { concerns, type Unit } from '../capture/unit.js'
import { GoosetrailError, messageOf } from '../errors/goosetrail-error.js'
import type { Insert } from '../operations/operation.js'
import type { Amendment, Plugin } from '../plugins/stages.js'
import { type Doc, setOwn } from '../values/doc.js'
import { type Amended, storeAmendments } from './store-amendments.js'

const hasAmenders = ({ engine }: Unit) => engine.plugins.some(({ stages }) => stages.amend)

/** A plugin may throw an `AMEND_FAILED` of its own, to say what in it the cause came from. */
function amendFailed({ engine }: Unit, plugin: Plugin, error: unknown, stored: boolean): unknown {
  const explained = error instanceof GoosetrailError && error.code === 'AMEND_FAILED'
  const cause = explained ? error.cause : error
  if (isTransient(cause)) return cause
  const state = stored ? 'The write was stored without it' : 'Nothing was stored'
  const reason = explained ? `${error.message} ${messageOf(cause)}` : messageOf(cause)
  const message = `${engine.name}: ${plugin.name} could not amend a write. ${state}. ${reason}`
  return new GoosetrailError('AMEND_FAILED', message, { cause, stored })
}

async function amendmentFor(
  unit: Unit,
  captured: Captured,
  current: Image,
  stored: boolean,
): Promise<Amendment | undefined> {
  const { engine } = unit
  const change = new CapturedChange(engine, captured)
  const merged: Doc = {}
  for (const plugin of engine.plugins) {
    if (!plugin.stages.amend || !concerns(plugin, change)) continue
    try {
      const amendment = await plugin.stages.amend(change, { session: unit.transaction, current: current.plain })
      for (const [path, value] of Object.entries(amendment ?? {})) setOwn(merged, path, engine.exactForm(value))
    } catch (error) {
      throw amendFailed(unit, plugin, error, stored)
    }
  }
  return Object.keys(merged).length > 0 ? merged : undefined
}

function applied({ engine }: Unit, image: Image, amendment: Amendment): Image {
  const paths = Object.keys(amendment).sort()
  const amend = (doc: Doc) => paths.reduce((each, path) => withPath(each, path.split('.'), amendment[path]) as Doc, doc)
  if (!paths.every((path) => amendment[path] instanceof Date)) return engine.imageOf(amend(image.raw))
  // A date is its own plain form, so the rest need not be decrypted again.
  return new Image(amend(image.raw), { revisionField: engine.revisionField, decode: () => amend(image.exact) })
}

export function reflection({ engine }: Unit, { write }: Pick<Captured, 'write'>, amendment: Amendment, after: Image) {
  const { document, query } = write.source
  // A document's `updateOne` leaves its values as they were, so what follows from them stays too.
  return document && !query ? () => engine.host.reflect?.(document, amendment, after.plain) : undefined
}

/** A new document is known before it is written, so its amendments go into the insert itself. */
export async function amendBeforeInsert(unit: Unit, write: Insert, image: Image) {
  const captured = { write, at: unit.timeOf(write), before: null, after: image }
  const amendment = hasAmenders(unit) ? await amendmentFor(unit, captured, image, false) : undefined
  if (!amendment) return { after: image, reflect: undefined }
  const after = applied(unit, image, amendment)
  return { after, reflect: reflection(unit, captured, amendment, after) }
}

/**
 * Takes what has just been written through the amend stage, keeps it for the recorders, and returns the final images.
 * Outside a transaction the write stands whatever happens here, so it is kept even if amending fails.
 */
export async function settle(unit: Unit, written: readonly Captured[]): Promise<(Image | null)[]> {
  const final = new Map<Captured, Image>()
  const failures: unknown[] = []
  const fail = (error: unknown): undefined => {
    if (unit.atomic) throw error
    failures.push(error)
  }

  if (hasAmenders(unit)) {
    const items: Amended[] = []
    for (const captured of written) {
      const image = captured.after
      const amendment = image && (await amendmentFor(unit, captured, image, !unit.atomic).catch(fail))
      if (amendment) items.push({ captured, image, amendment })
    }
    const again = (captured: Captured, current: Image) => amendmentFor(unit, captured, current, true)
    await storeAmendments(unit, items, again).then(
      () => {
        for (const { captured, image, amendment } of items) {
          const after = applied(unit, image, amendment)
          const reflect = reflection(unit, captured, amendment, after)
          final.set(captured, after)
          if (reflect) unit.reflections.push(reflect)
        }
      },
      (cause) => fail(unit.atomic || cause instanceof GoosetrailError ? cause : notAmended(unit, cause)),
    )
  }

  const afters = written.map((captured) => {
    const after = final.get(captured) ?? captured.after
    unit.keep(after === captured.after ? captured : { ...captured, after })
    return after
  })
  if (failures.length > 0) throw failures[0]
  return afters
}

function notAmended({ engine }: Unit, cause: unknown): GoosetrailError {
  const message = `${engine.name}: the write was stored, but the fields that follow from it were not. ${messageOf(cause)}`
  return new GoosetrailError('AMEND_FAILED', message, { cause, stored: true })
}
