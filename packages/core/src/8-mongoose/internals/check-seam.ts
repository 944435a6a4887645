import type { Doc } from '../../1-values/doc.js'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { isMongooseDocument } from '../../1-values/mongoose-document.js'
import type { ModelInternals } from './internals.js'

const QUERY_METHODS = [
  '_find',
  '_findOne',
  '_countDocuments',
  '__distinct',
  '_deleteOne',
  '_deleteMany',
  '_findOneAndUpdate',
  '_findOneAndReplace',
  '_findOneAndDelete',
]

/** The symbol under which documents hold their collection, which `save` writes through. */
export function collectionKeyOf(model: ModelInternals): symbol | undefined {
  for (let holder = model.prototype; holder; holder = Object.getPrototypeOf(holder)) {
    const key = Object.getOwnPropertySymbols(holder).find((symbol) => {
      const { value, get } = Object.getOwnPropertyDescriptor(holder, symbol) as PropertyDescriptor
      return value === model.collection || get?.name === 'goosetrailCollection'
    })
    if (key) return key
  }
  return undefined
}

function flawOf(model: ModelInternals): string | undefined {
  const { version, Query, Aggregate, mongo } = model.base as Record<string, Doc>
  if (!/^[89]\./.test(String(version))) return 'it is neither Mongoose 8 nor 9'
  if (/^8\.[0-6]\./.test(String(version))) return "before 8.7, it runs documents' init hooks on a model's init"
  if (!mongo?.BSON) return 'it does not expose its driver'
  if (!collectionKeyOf(model)) return 'documents do not hold their collection'
  if (!isMongooseDocument(model.prototype)) return 'documents cannot be told from other objects'
  if (!('$__collection' in model)) return 'models have no $__collection'
  if (typeof model.collection._shouldBufferCommands !== 'function') return 'collections do not buffer as expected'
  const bypass = QUERY_METHODS.find((name) => !String(Object(Query?.prototype)[name]).includes('mongooseCollection'))
  if (bypass) return `Query#${bypass} does not use mongooseCollection`
  if (!String(Object(Aggregate?.prototype).model).includes('_model')) return 'aggregates have no _model'
  return undefined
}

/** Throws unless every way from this model to its collection is one that core can stand in. */
export function checkSeam(model: ModelInternals): void {
  const flaw = flawOf(model)
  if (!flaw) return
  throw new GoosetrailError(
    'UNSUPPORTED_MONGOOSE',
    `Goosetrail cannot see every write of ${model.modelName} on Mongoose ${model.base.version}: ${flaw}. Use a current release of Mongoose 8 or 9.`,
  )
}
