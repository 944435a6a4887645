import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { Side } from '../3-server/side/side-collection.js'
import { type Attachment, attachmentOf, engineOf } from './attach.js'
import { checkSeam } from './check-seam.js'
import { awaitsBase } from './discriminators.js'
import { type AnyModel, type AnySchema, modelInternals, schemaInternals } from './internals.js'
import { nestedRegistrationsOf } from './nested-registrations.js'
import { installSeam } from './seam.js'

const attaches = Symbol.for('goosetrail.attaches')

function attachCompiled(model: AnyModel): Attachment | undefined {
  const { _baseSchema } = modelInternals(model).schema
  // Models that are compiled from the base later, as for another database, must learn of this one's plugins too.
  if (_baseSchema) attachOnInit(_baseSchema as unknown as AnySchema)
  if (!awaitsBase(model, () => attachmentOf(model))) return attachmentOf(model)
  // Should the link never come, the model attaches at its first use.
  checkSeam(modelInternals(model))
  installSeam(model, engineOf)
  return undefined
}

/** Has every model that is compiled from this schema attach, before it can be used. */
export function attachOnInit(schema: AnySchema): void {
  const { statics } = schemaInternals(schema)
  const own = statics.init as AnyModel['init'] | undefined
  if (own && attaches in own) return

  function init(this: AnyModel, ...args: []) {
    const attachment = attachCompiled(this)
    const initialised = (own ?? this.base.Model.init).apply(this, args)
    if (!attachment || attachment.target.sides.length === 0) return initialised
    const sides = attachment.target.sides as (Side & { model: AnyModel })[]
    // A side collection on another connection may open much later, or never.
    const near = sides.filter((side) => side.model.db === this.db).map((side) => side.model.init())
    attachment.initialised ??= Promise.all([initialised, ...near]).then(([result]) => result)
    attachment.initialised.catch(() => {})
    return attachment.initialised
  }
  statics.init = Object.assign(init, { [attaches]: true })
  // For a schema whose `init` static is replaced later. Subdocument classes emit this too.
  schema.on('init', (model: AnyModel) => void (model.modelName && model.collection && attachCompiled(model)))
}

/**
 * A schema cannot tell which models will hold it as a subdocument's, and those may have no plugin of their own.
 * So Mongoose's compiler is made to look at each schema first.
 */
export function attachToHolders(schema: AnySchema): void {
  const { Model } = schemaInternals(schema).base
  const { compile } = Model
  if (typeof compile !== 'function') {
    throw new GoosetrailError('UNSUPPORTED_MONGOOSE', 'Goosetrail cannot see models being compiled on this Mongoose.')
  }
  if (attaches in compile) return
  function compileAttached(this: unknown, ...args: [name: unknown, schema: AnySchema]) {
    if (nestedRegistrationsOf(schemaInternals(args[1])).length > 0) attachOnInit(args[1])
    return Reflect.apply(compile as () => unknown, this, args)
  }
  Model.compile = Object.assign(compileAttached, { [attaches]: true })
}
