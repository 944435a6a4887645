import { type Doc, valueAt } from '../1-values/doc.js'
import { withPath } from '../1-values/with-path.js'
import type { Shortcut } from '../2-contract/advanced-stages.js'
import type { UpdateWrite } from '../2-contract/operation.js'
import { writeConcernOf } from '../3-server/write-concern.js'
import { driverOptions } from './call.js'
import type { Engine } from './engine.js'
import type { Plan } from './plan.js'

const saved = (count: number) => ({
  acknowledged: true,
  matchedCount: count,
  modifiedCount: count,
  upsertedCount: 0,
  upsertedId: null,
})

function replyingOptions(engine: Engine, { options }: UpdateWrite): Doc {
  const writeConcern = options.session?.inTransaction() ? undefined : writeConcernOf(engine, options)
  return { ...driverOptions(options), ...(writeConcern && { writeConcern }) }
}

async function saveAndReadBack(engine: Engine, write: UpdateWrite, paths: readonly string[]): Promise<unknown> {
  const projection = Object.fromEntries(paths.map((path) => [path, 1]))
  const options = { ...replyingOptions(engine, write), projection, returnDocument: 'after' as const }
  const after = await engine.raw.findOneAndUpdate(write.filter, write.update, options)
  if (!after) return saved(0)
  const found = paths.map((path) => [path, valueAt(after, path.split('.'))]).filter(([, value]) => value !== undefined)
  engine.host.syncDocument?.(write.source.document, Object.fromEntries(found), after)
  return saved(1)
}

/** Undefined after a miss. */
async function saveGuarded(engine: Engine, write: UpdateWrite, amendment: Readonly<Doc>): Promise<unknown> {
  const result = await engine.raw.updateOne(write.filter, write.update, replyingOptions(engine, write))
  if (Number(result.matchedCount) === 0) return undefined
  engine.host.syncDocument?.(write.source.document, amendment, nested(amendment))
  return result
}

const nested = (amendment: Readonly<Doc>): Doc =>
  Object.entries(amendment).reduce((doc, [path, value]) => withPath(doc, path.split('.'), value) as Doc, {})

/** Runs a plan's `attempt`, and the plan itself if that gives up. `run` is how the call runs any plan. */
export async function tryShortcut(engine: Engine, plan: Plan, run: (plan: Plan) => Promise<unknown>): Promise<unknown> {
  const { write, amendment = {}, readBack, guarded, gaveUp } = plan.attempt as Shortcut
  try {
    if (write.kind !== 'update' || !(readBack || guarded)) return await run({ write, captured: false })
    const result = await (readBack ? saveAndReadBack(engine, write, readBack) : saveGuarded(engine, write, amendment))
    if (result) return result
  } catch (error) {
    if (!gaveUp?.(error)) throw error
  }
  return run(plan)
}
