import type { ModelTarget } from '@goosetrail/core'
import type { Schema } from 'mongoose'
import { declarationOf, isEncryptable, shapeOf } from './fields/schema-paths.js'
import { vaults } from './fields/vault.js'
import { pathsOf } from './options.js'

// As a global plugin, encryption serves those of `fields` that each model has.

interface Naming {
  readonly fields?: readonly string[] | undefined
}

export const spreadsTo = ({ fields }: Naming, discriminator: Schema, base: Schema): boolean =>
  pathsOf(fields).some((path) => declarationOf(shapeOf(discriminator), path) && !declarationOf(shapeOf(base), path))

/** The paths to encrypt in a model: the `own` that its schema names, and the global ones that it has and its base lacks. */
export function servedPaths({ fields }: Naming, own: readonly string[], target: ModelTarget): string[] {
  const { model, base, name } = target
  return pathsOf(fields).filter((path) => {
    if (own.includes(path)) return !base || !vaults.get(base.model)?.paths(path.split('.'))
    if (!declarationOf(shapeOf(model.schema), path) || (base && declarationOf(shapeOf(base.model.schema), path)))
      return false
    if (isEncryptable(shapeOf(model.schema), path)) return true
    // A global plugin must let every model compile.
    target.warn(
      `fieldEncryption: ${name}.${path} stays in plaintext, as Mongoose or the server must read it, or it names elements.`,
    )
    return false
  })
}
