import type { Doc } from '../../1-values/doc.js'
import { isMongooseDocument } from '../../1-values/mongoose-document.js'
import { WRITE_METHODS } from '../../2-contract/methods.js'
import type { DocumentInternals, ModelInternals, QueryInternals } from '../internals/internals.js'
import { observeMethod } from '../internals/wrap-method.js'

const restored = new WeakSet<object>()

const trailIn = (options: unknown) => (options as Doc | null | undefined)?.trail

/** Mongoose clones options, which would turn an actor that is a document into all of its fields, password and all. */
export function keepTrail(model: ModelInternals): void {
  for (const name of ['save', '$save']) {
    observeMethod<DocumentInternals, unknown>(model.prototype, name, (document, _, [given]) => {
      const options = document.$__.saveOptions
      // A second save that overlaps the first is refused, and must leave the first one's trail alone.
      if (!options?.trail || restored.has(options)) return
      restored.add(options)
      options.trail = trailIn(given) ?? options.trail
    })
  }
  for (const name of Object.keys(WRITE_METHODS).filter((method) => method !== 'insertOne')) {
    for (const holder of [model, model.Query.prototype]) {
      observeMethod<unknown, QueryInternals | undefined>(holder, name, (_, query, args) => {
        const given = args.length > 1 && args.at(-1)
        const flattened = trailIn(query?.options) as Doc | undefined
        const actor = (trailIn(given) as Doc | undefined)?.actor
        if (query && flattened?.actor && isMongooseDocument(actor)) query.options.trail = { ...flattened, actor }
      })
    }
  }
}
