import type { Doc } from '../../1-values/doc.js'
import type { Source } from '../../2-contract/operation.js'
import type { Engine } from '../../6-pipeline/engine.js'
import { PipelineCollection } from '../../6-pipeline/pipeline-collection.js'
import { collectionKeyOf } from '../internals/check-seam.js'
import { type AnyModel, type DocumentInternals, modelInternals, type QueryInternals } from '../internals/internals.js'
import { observeMethod } from '../internals/wrap-method.js'
import { documentOf, trackDocuments } from './document-sources.js'
import { keepTrail } from './keep-trail.js'

// Mongoose runs middleware before it casts, so middleware cannot know what will be stored. Every read and write then
// leaves through a few collection methods, and core stands in for the collection there. `Model.collection` stays raw.

type EngineOf = (model: AnyModel) => Engine | undefined

interface AggregateInternals {
  _model: AnyModel
  options: Doc
  model(model?: AnyModel): unknown
}

function facade(model: AnyModel, engine: Engine | undefined, sourceOf: (options: Doc) => Source): unknown {
  if (!engine) return model.collection
  const staged = new PipelineCollection(engine, sourceOf)
  return new Proxy(model.collection, {
    get(raw, name) {
      const holder = name !== 'constructor' && Object.hasOwn(PipelineCollection.prototype, name) ? staged : raw
      const value = Reflect.get(holder, name)
      return typeof value === 'function' && name !== 'constructor' ? value.bind(holder) : value
    },
  })
}

/** Cursors and aggregates read `model.collection`, so they get a model that differs in that alone. */
function withCollection(model: AnyModel, collection: () => unknown): AnyModel {
  return new Proxy(model, {
    get: (real, name) => (name === 'collection' ? collection() : Reflect.get(real, name)),
    construct: (real, args) => Reflect.construct(real, args),
  })
}

// Mongoose assigns the raw collection to these properties. The getters look it up on each use, so the setter ignores it.
const accessor = (get: () => unknown): PropertyDescriptor => ({ get, set() {}, configurable: true })

/** Must be called again after `useConnection`, which deletes part of it. */
export function installSeam(model: AnyModel, engineOf: EngineOf): void {
  const internals = modelInternals(model)

  function goosetrailCollection(this: DocumentInternals) {
    const own = this.constructor as AnyModel
    return facade(own, engineOf(own), () => ({ model: own, document: this, options: this.$__.saveOptions ?? {} }))
  }
  Object.defineProperty(internals.prototype, collectionKeyOf(internals) as symbol, accessor(goosetrailCollection))

  // Mongoose also passes `$__collection` to each new query. The query's own getter, below, overrides it.
  function ofModel(this: AnyModel) {
    return facade(this, engineOf(this), (options) => ({ model: this, options }))
  }
  Object.defineProperty(model, '$__collection', accessor(ofModel))

  const forQuery = (query: QueryInternals, own: AnyModel) =>
    facade(own, engineOf(own), () => ({ model: own, query, document: documentOf(query), options: query.options }))
  function ofQuery(this: QueryInternals) {
    return this.model && forQuery(this, this.model)
  }
  Object.defineProperty(internals.Query.prototype, 'mongooseCollection', accessor(ofQuery))

  const { cursor } = Object.getPrototypeOf(internals.Query.prototype)
  internals.Query.prototype.cursor = function (this: QueryInternals, ...args: unknown[]) {
    const own = this.model
    const standIn = withCollection(own, () => forQuery(this, own))
    this.model = standIn
    const result = cursor.apply(this, args)
    result.model = own
    // The stand-in is only needed until the driver's cursor has been opened, or closed without that.
    for (const event of ['cursor', 'close']) {
      result.once(event, () => {
        if (this.model === standIn) this.model = own
      })
    }
    return result
  }

  // Mongoose assigns a discriminator's statics again after this has run, so those of the schema are observed too.
  for (const holder of [model, internals.schema.statics]) {
    observeMethod<AnyModel, AggregateInternals>(holder, 'aggregate', (own, aggregate) => {
      if (aggregate?._model !== own) return
      const sourceOf = () => ({ model: own, query: aggregate, options: aggregate.options })
      const standIn = withCollection(own, () => facade(own, engineOf(own), sourceOf))
      const { model: bind } = aggregate
      aggregate._model = standIn
      aggregate.model = (...args) =>
        args.length === 0 && aggregate._model === standIn ? own : bind.apply(aggregate, args)
    })
    observeMethod<AnyModel, unknown>(holder, 'useConnection', (own) => void engineOf(own))
  }
  trackDocuments(internals)
  keepTrail(internals)
}
