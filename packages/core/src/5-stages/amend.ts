import { type Doc, setOwn } from '../1-values/doc.js'
import { GoosetrailError, messageOf } from '../1-values/errors/goosetrail-error.js'
import { withPath } from '../1-values/with-path.js'
import { type Captured, CapturedChange } from '../2-contract/change.js'
import { Image } from '../2-contract/image.js'
import type { Insert } from '../2-contract/operation.js'
import { concerns, type Plugin } from '../2-contract/plugin.js'
import type { Amendment } from '../2-contract/stages.js'
import { isTransient } from '../3-server/server-errors.js'
import type { UnitOfWork } from '../4-capture/unit-of-work.js'
import { type Amended, storeAmendments } from './store-amendments.js'

const hasAmenders = ({ plugins }: UnitOfWork) => plugins.all.some(({ stages }) => stages.amend)

/** A plugin may throw an `AMEND_FAILED` of its own, to name which of its options the cause came from. */
function amendFailed({ store }: UnitOfWork, plugin: Plugin, error: unknown, stored: boolean): unknown {
  const explained = error instanceof GoosetrailError && error.code === 'AMEND_FAILED'
  const cause = explained ? error.cause : error
  if (isTransient(cause)) return cause
  const state = stored ? 'The write was stored without it' : 'Nothing was stored'
  const reason = explained ? `${error.message} ${messageOf(cause)}` : messageOf(cause)
  const message = `${store.name}: ${plugin.name} could not amend a write. ${state}. ${reason}`
  return new GoosetrailError('AMEND_FAILED', message, { cause, stored })
}

async function amendmentFor(
  unit: UnitOfWork,
  captured: Captured,
  current: Image,
  stored: boolean,
): Promise<Amendment | undefined> {
  const { store } = unit
  const change = new CapturedChange(unit.plugins.rowForm, captured)
  const merged: Doc = {}
  for (const plugin of unit.plugins.all) {
    if (!plugin.stages.amend || !concerns(plugin, change)) continue
    try {
      const amendment = await plugin.stages.amend(change, { session: unit.transaction, current: current.plain })
      for (const [path, value] of Object.entries(amendment ?? {})) setOwn(merged, path, store.exactForm(value))
    } catch (error) {
      throw amendFailed(unit, plugin, error, stored)
    }
  }
  return Object.keys(merged).length > 0 ? merged : undefined
}

function applied({ store }: UnitOfWork, image: Image, amendment: Amendment): Image {
  const paths = Object.keys(amendment).sort()
  const amend = (doc: Doc) => paths.reduce((each, path) => withPath(each, path.split('.'), amendment[path]) as Doc, doc)
  if (!paths.every((path) => amendment[path] instanceof Date)) return store.imageOf(amend(image.raw))
  // A date is its own plain form, so the rest need not be decrypted again.
  return new Image(amend(image.raw), { revisionField: store.revisionField, decode: () => amend(image.exact) })
}

/** A new document is known before it is written, so its amendments go into the insert itself. */
export async function amendBeforeInsert(unit: UnitOfWork, write: Insert, image: Image) {
  const captured = { write, at: unit.timeOf(write), before: null, after: image }
  const amendment = hasAmenders(unit) ? await amendmentFor(unit, captured, image, false) : undefined
  return amendment ? { after: applied(unit, image, amendment), amendment } : { after: image }
}

/**
 * Takes what has just been written through the amend stage, keeps it for the recorders, and returns the final images.
 * Outside a transaction the write stands whatever happens here, so it is kept even if amending fails.
 */
export async function amendAfterWrite(unit: UnitOfWork, written: readonly Captured[]): Promise<(Image | null)[]> {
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
          final.set(captured, after)
          unit.syncDocument(captured.write, amendment, after)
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

function notAmended({ store }: UnitOfWork, cause: unknown): GoosetrailError {
  const message = `${store.name}: the write was stored, but the fields that follow from it were not. ${messageOf(cause)}`
  return new GoosetrailError('AMEND_FAILED', message, { cause, stored: true })
}
