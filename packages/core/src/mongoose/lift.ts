import { GoosetrailError } from '../errors/goosetrail-error.js'
import type { SchemaInternals } from './internals.js'
import { getStatic, type Registration, registrationsOf, SIDE_MODEL } from './registrations.js'
import { subdocumentsOf } from './subdocuments-of.js'

/** The applications to this schema's subdocuments, at any depth, that run on its model. */
export function liftedFrom(schema: SchemaInternals): Registration[] {
  if (getStatic(schema, SIDE_MODEL)) return []
  const lifted = new Map<string, Registration>()
  const places = [...subdocumentsOf(schema)]
  for (const { path, schema: child } of places) {
    for (const registration of registrationsOf(child).filter(({ lifts }) => lifts)) {
      const loop = places.find(({ repeats }) => repeats !== undefined && `${path}.`.startsWith(repeats))
      if (loop) {
        throw new GoosetrailError(
          'INVALID_SCHEMA',
          `${registration.name} cannot cover \`${loop.path}\`, where a schema holds itself to any depth. Apply it to the model's schema, and name \`${loop.path}\` as a whole.`,
        )
      }
      const key = `${registration.key}@${path}`
      lifted.set(key, { ...registration, key, at: path })
    }
  }
  return [...lifted.values()]
}

export const allRegistrationsOf = (schema: SchemaInternals): Registration[] => [
  ...registrationsOf(schema),
  ...liftedFrom(schema),
]
