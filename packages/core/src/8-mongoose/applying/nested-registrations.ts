import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import type { SchemaInternals } from '../internals/internals.js'
import { subdocumentsOf } from '../schemas/walk-schema.js'
import { getStatic, type Registration, registrationsOf, SIDE_MODEL } from './registrations.js'

const forHolders = (schema: SchemaInternals) => registrationsOf(schema).filter(({ runsOnHolders }) => runsOnHolders)

/** A registration that runs on holders, of this schema or of one at any depth within it. */
const forHoldersWithin = (schema: SchemaInternals): Registration | undefined =>
  [{ schema }, ...subdocumentsOf(schema)].flatMap((subdocument) => forHolders(subdocument.schema))[0]

/** The applications to this schema's subdocuments, at any depth, that run on its model. */
export function nestedRegistrationsOf(schema: SchemaInternals): Registration[] {
  if (getStatic(schema, SIDE_MODEL)) return []
  const nested = new Map<string, Registration>()
  for (const { path, schema: child, repeats } of subdocumentsOf(schema, (subdocument) =>
    Boolean(forHoldersWithin(subdocument.schema)),
  )) {
    const endless = repeats && forHoldersWithin(child)
    if (endless) {
      throw new GoosetrailError(
        'INVALID_SCHEMA',
        `${endless.name} cannot cover \`${path}\`, where a schema holds itself to any depth. Apply it to a model's schema that does not, and name the subdocuments as a whole.`,
      )
    }
    for (const registration of forHolders(child)) {
      const key = `${registration.key}@${path}`
      nested.set(key, { ...registration, key, at: path })
    }
  }
  return [...nested.values()]
}

/** The base's global plugins that run once more for a discriminator. */
const spreadTo = (schema: SchemaInternals): Registration[] =>
  (schema._baseSchema ? registrationsOf(schema._baseSchema) : [])
    .filter(({ spreads }) => spreads(schema))
    .map((registration) => ({ ...registration, key: `${registration.key}@` }))

export const allRegistrationsOf = (schema: SchemaInternals): Registration[] => [
  ...registrationsOf(schema),
  ...nestedRegistrationsOf(schema),
  ...spreadTo(schema),
]
