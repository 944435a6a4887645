import type { Connection } from 'mongoose'
import { sharedState } from '../../1-values/shared-state.js'
import { getStatic, SIDE_MODEL } from '../applying/registrations.js'
import { type AnyModel, type MongooseInternals, modelInternals, type SchemaInternals } from '../internals/internals.js'
import { wrapMethod } from '../internals/wrap-method.js'

// The application may want the name of a model of rows, such as `OrderHistory`, for a model of its own. It gets the
// name whichever is compiled first, and the connection then lists the rows' model as `OrderHistory (orders-history)`.

type Models = Record<string, AnyModel>

const OWNER = 'side-names'
const givingWay = sharedState('side-names', () => new WeakSet<AnyModel>())

const listed = (models: Models, name: string) => (Object.hasOwn(models, name) ? models[name] : undefined)
const secondName = (modelName: string, collection: string) => `${modelName} (${collection})`
const isSideSchema = (schema: SchemaInternals) => Boolean(schema.statics && getStatic(schema, SIDE_MODEL))

/** Whether the application has a model of this name for another collection. */
export function isNameTaken(connection: Connection, modelName: string, collection: string): boolean {
  const model = listed(connection.models, modelName)
  return model !== undefined && model.collection.name !== collection && !isSideSchema(modelInternals(model).schema)
}

/** The model that a connection lists for a collection of rows, under either name. */
export const listedSideModel = (connection: Connection, modelName: string, collection: string) =>
  listed(
    connection.models,
    isNameTaken(connection, modelName, collection) ? secondName(modelName, collection) : modelName,
  )

/** Frees a name for the model that the application is about to compile from `schema`. */
function giveWay(models: Models, name: string, schema: unknown): void {
  const side = listed(models, name)
  if (!side || !givingWay.has(side) || typeof schema !== 'object' || !schema) return
  if (isSideSchema(schema as SchemaInternals)) return
  delete models[name]
  models[secondName(name, side.collection.name)] ??= side
}

/**
 * `import { model } from 'mongoose'` is bound before anything can wrap it. But that function applies the plugins to
 * its schema, and straight after asks whether `mongoose.models` has the name. For that one question, a proxy stands in.
 */
function watchMongoose(mongoose: MongooseInternals & { models: Models }): void {
  const { models } = mongoose
  wrapMethod(mongoose, '_applyPlugins', OWNER, (self, original, args) => {
    const result = Reflect.apply(original, self, args)
    if (self !== mongoose || args.length > 1) return result
    mongoose.models = new Proxy(models, {
      getOwnPropertyDescriptor(_, name) {
        mongoose.models = models
        giveWay(models, String(name), args[0])
        return Reflect.getOwnPropertyDescriptor(models, name)
      },
    })
    return result
  })
  // A connection's `model` applies the plugins too, and compiles without asking. Any question ends the proxy's turn.
  wrapMethod(mongoose.Model, 'compile', OWNER, (self, original, args) => {
    Object.hasOwn(Object(args[4]).models, '')
    return Reflect.apply(original, self, args)
  })
}

/** Lists a model of rows under its second name, now or as soon as the application wants the first. */
export function giveWayToApplication(side: AnyModel, source?: AnyModel): void {
  const { db, modelName, collection, base } = side
  givingWay.add(side)
  // The model whose rows these are is still being compiled, so it is not listed yet.
  if (source?.db === db && source.modelName === modelName) giveWay(db.models, modelName, source.schema)
  if (isNameTaken(db, modelName, collection.name))
    (db.models as Models)[secondName(modelName, collection.name)] ??= side
  const before = <This>(holder: object, method: string, connectionOf: (self: This) => Connection | undefined) =>
    wrapMethod<This, unknown>(holder, method, OWNER, (self, original, args) => {
      const [named, schema] = args
      giveWay(connectionOf(self)?.models ?? {}, typeof named === 'function' ? named.name : String(named), schema)
      return Reflect.apply(original, self, args)
    })
  before<Connection | undefined>(db, 'model', (connection) => connection)
  before<AnyModel | undefined>(base.Model, 'discriminator', (model) => model?.db)
  watchMongoose(base as never)
}
