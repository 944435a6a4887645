import type { Connection } from 'mongoose'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { attachOnInit } from '../attaching/attach-on-init.js'
import {
  type AnySchema,
  type MongooseInternals,
  type SchemaInternals,
  schemaInternals,
} from '../internals/internals.js'
import { wrapMethod } from '../internals/wrap-method.js'
import { completeSideSchema } from '../row-models/side-plugins.js'
import { setUpPlugins } from './applications.js'
import { noteCompiled, watchGlobalPlugins } from './global-plugins.js'
import { allRegistrationsOf } from './nested-registrations.js'
import { getStatic, registrationsOf, SIDE_MODEL } from './registrations.js'
import { separateSubdocuments } from './shared-schemas.js'

type CompileArguments = [name: unknown, AnySchema, collection: string, Connection, MongooseInternals]

/** Mongoose refuses a method with the name of a field, which a discriminator may declare long after a plugin ran. */
function giveWayToFields(schema: SchemaInternals): void {
  for (const name of registrationsOf(schema).flatMap(({ methods }) => methods))
    if (Object.hasOwn(schema.paths, name) || Object.hasOwn(schema.nested, name)) delete schema.methods[name]
}

function prepare([, publicSchema, , connection, mongoose]: CompileArguments): void {
  const schema = schemaInternals(publicSchema)
  if (getStatic(schema, SIDE_MODEL)) {
    completeSideSchema(schema, connection, mongoose)
    return
  }
  setUpPlugins(schema, 'model')
  giveWayToFields(schema)
  separateSubdocuments(schema)
  noteCompiled(schema)
  if (allRegistrationsOf(schema).length > 0) attachOnInit(publicSchema)
}

/**
 * Only Mongoose's compiler knows that a schema is a model's, which base it has, and which subdocuments with plugins it
 * holds. So it is made to show each schema to `prepare` first.
 */
export function watchCompiler(schema: SchemaInternals): void {
  const { Model } = schema.base
  if (typeof Model.compile !== 'function') {
    throw new GoosetrailError('UNSUPPORTED_MONGOOSE', 'Goosetrail cannot see models being compiled on this Mongoose.')
  }
  watchGlobalPlugins(schema)
  wrapMethod<unknown, unknown>(Model, 'compile', 'compiler', (self, original, args) => {
    prepare(args as CompileArguments)
    return Reflect.apply(original, self, args)
  })
}
