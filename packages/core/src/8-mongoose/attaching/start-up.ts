import { isDeepStrictEqual } from 'node:util'
import type { Doc } from '../../1-values/doc.js'
import type { Side } from '../../3-server/side/side-collection.js'
import type { Engine } from '../../6-pipeline/engine.js'
import { registrationsOf } from '../applying/registrations.js'
import { type AnyModel, modelInternals } from '../internals/internals.js'
import { wrapMethod } from '../internals/wrap-method.js'
import { keepToolIndexes } from '../row-models/tool-indexes.js'

// A model is ready when its rows' collections and indexes are. Building them conflicts with any transaction that
// writes there, so every build is tracked, and the model's own start-up methods wait for its rows.

type SideWithModel = Side & { readonly model: AnyModel }

interface Start {
  /** What Mongoose's own `init` returned. It returns another promise after `dropDatabase`. */
  readonly own: unknown
  readonly sides: readonly unknown[]
  readonly whole: Promise<unknown>
}

const starts = new WeakMap<Engine, Start>()
const ignore = () => {}

/** A collection of rows on another connection may open much later, or never. */
const sidesOf = (model: AnyModel, engine: Engine) =>
  (engine.sides as SideWithModel[]).filter((side) => side.model.db === model.db)

/** What `Model.init()` returns, given what Mongoose's own does. `engines` are the model's, then its base's. */
export function initialise(model: AnyModel, engines: [Engine, ...Engine[]], own: Promise<unknown>): Promise<unknown> {
  const [engine] = engines
  const previous = starts.get(engine)
  if (previous?.own === own) return previous.whole
  // Mongoose emits a failed index as an `error` event, which ends the process, unless `catch` was called on its promise.
  if (own instanceof Promise) own.catch(ignore)
  for (const each of engines) each.preparation.track(own)

  const sides = sidesOf(model, engine).map((side) => {
    const internals = modelInternals(side.model)
    // `dropDatabase` resets only the one model that a connection lists under each name.
    if (previous?.sides.includes(internals.$init)) internals.$init = null
    const started = side.model.init()
    started.catch(ignore)
    side.preparation.track(started)
    return started
  })
  const whole = sides.length === 0 ? own : Promise.all([own, ...sides]).then(([result]) => result)
  Promise.resolve(whole).catch(ignore)
  starts.set(engine, { own, sides, whole })
  return whole
}

/** Whether Mongoose's `autoCreate` is on for the model. */
function createsCollection(model: AnyModel): boolean {
  const { schema, db, base } = modelInternals(model)
  return (schema.options.autoCreate ?? db.config.autoCreate ?? (base.options as Doc).autoCreate) !== false
}

/**
 * Whether building the model's indexes now would create a collection that the application means to create itself,
 * perhaps capped or with a validator, although all of them are plugins' and only serve speed.
 */
async function wouldCreateCollection(model: AnyModel): Promise<boolean> {
  const { schema, db } = modelInternals(model)
  const ours = registrationsOf(schema).flatMap(({ indexes }) => indexes)
  const indexes = model.schema.indexes()
  const canWait = ([fields, options]: (typeof indexes)[number]) =>
    !options?.unique && ours.some(([other]) => isDeepStrictEqual(other, fields))
  if (indexes.length === 0 || !indexes.every(canWait)) return false
  await (db as { _waitForConnect?(noTimeout: boolean): Promise<void> })._waitForConnect?.(true)
  const found = db.db?.listCollections({ name: model.collection.name }, { nameOnly: true, authorizedCollections: true })
  return (await found?.toArray().catch(() => undefined))?.length === 0
}

/** Models whose indexes wait for `createCollection`. */
const postponed = new WeakSet<AnyModel>()

/** Has the methods that create a model's collection and indexes also wait for those of its rows. */
export function watchStartUp(model: AnyModel, engineOf: (model: AnyModel) => Engine | undefined): void {
  async function tracked(own: AnyModel, work: Promise<unknown>): Promise<unknown> {
    const engine = engineOf(own)
    engine?.preparation.track(work)
    const result = await work
    if (engine) await Promise.all(sidesOf(own, engine).map(({ preparation }) => preparation.briefly))
    return result
  }
  const around = (name: string, run: (own: AnyModel, original: () => unknown, options?: Doc) => Promise<unknown>) =>
    wrapMethod<AnyModel, unknown>(model, name, 'start-up', (own, original, args) => {
      const call = () => Reflect.apply(original, own, args)
      const options = args[0] as Doc | undefined
      // A call in a session may be part of the very transaction that would wait for it.
      return options?.session || typeof own !== 'function' ? call() : tracked(own, run(own, call, options))
    })

  around('createCollection', async (own, original) => {
    const collection = await original()
    if (postponed.delete(own)) await own.ensureIndexes()
    return collection
  })
  around('ensureIndexes', async (own, original, options) => {
    if (!options?._automatic || createsCollection(own)) return original()
    // Added before the server is asked, so that a `createCollection` that ends meanwhile builds the indexes.
    postponed.add(own)
    if (await wouldCreateCollection(own)) return undefined
    postponed.delete(own)
    return original()
  })
  around('syncIndexes', async (_, original) => original())
  keepToolIndexes(model)
}
