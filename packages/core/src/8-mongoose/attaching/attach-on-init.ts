import { checkSeam } from '../internals/check-seam.js'
import { type AnyModel, type AnySchema, modelInternals, schemaInternals } from '../internals/internals.js'
import { type Attachment, attachmentOf, engineOf } from './attach.js'
import { awaitsBase } from './discriminators.js'
import { installSeam } from './seam.js'
import { initialise } from './start-up.js'

const attaches = Symbol.for('goosetrail.attaches')

function attachCompiled(model: AnyModel): Attachment | undefined {
  const { _baseSchema } = modelInternals(model).schema
  // The base's schema may be compiled again, as for another database, and that model must run this discriminator's plugins.
  if (_baseSchema) attachOnInit(_baseSchema as unknown as AnySchema)
  if (!awaitsBase(model, () => attachmentOf(model))) return attachmentOf(model)
  // Mongoose has yet to link this discriminator to its base. The seam attaches it at its first use, at the latest.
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
    if (!attachment) return initialised
    const { target } = attachment
    const base = target.base && engineOf(target.base.model)
    return initialise(this, base ? [target, base] : [target], initialised)
  }
  statics.init = Object.assign(init, { [attaches]: true })
  // For a schema whose `init` static is replaced later. Subdocument classes emit this too.
  schema.on('init', (model: AnyModel) => void (model.modelName && model.collection && attachCompiled(model)))
}
