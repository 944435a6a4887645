import type { ModelTarget } from '@goosetrail/core'
import type { Schema } from 'mongoose'
import { declarationOf, isEncryptable, shapeOf } from './fields/schema-paths.js'
import { pathsOf } from './options.js'
import { isEncrypted } from './stages.js'

// As a global plugin, encryption serves those of `fields` that each model has.

interface Naming {
  readonly fields?: readonly string[] | undefined
}

const addedBy = ({ fields }: Naming, discriminator: Schema, base: Schema) =>
  pathsOf(fields).filter((path) => isEncryptable(shapeOf(discriminator), path) && !declarationOf(shapeOf(base), path))

export const spreadsTo = (options: Naming, discriminator: Schema, base: Schema): boolean =>
  addedBy(options, discriminator, base).length > 0

/** The named paths that a discriminator adds to its base, and has not encrypted itself. */
export const spreadPaths = (options: Naming, target: ModelTarget, base: Schema): string[] =>
  addedBy(options, target.model.schema, base).filter((path) => !isEncrypted(target, path))

/** A global plugin must let every model compile, so it passes over a path that cannot be encrypted there. */
export function warnOfReserved({ fields }: Naming, target: ModelTarget): void {
  const schema = shapeOf(target.model.schema)
  for (const path of pathsOf(fields).filter((each) => declarationOf(schema, each) && !isEncryptable(schema, each)))
    target.warn(
      `fieldEncryption: ${target.name}.${path} stays in plaintext, as Mongoose or the server must read it, or it names elements.`,
    )
}
