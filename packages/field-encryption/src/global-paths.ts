import type { ModelTarget } from '@goosetrail/core'
import type { Schema } from 'mongoose'
import { encryptedModels } from './fields/encrypted-model.js'
import { declarationOf, obstacleTo } from './fields/schema-paths.js'
import { pathsOf } from './options.js'

// As a global plugin, encryption serves those of `fields` that each model has.

interface Naming {
  readonly fields?: readonly string[] | undefined
}

export const spreadsTo = ({ fields }: Naming, discriminator: Schema, base: Schema): boolean =>
  pathsOf(fields).some((path) => declarationOf(discriminator, path) && !declarationOf(base, path))

/** The paths to encrypt in a model: the `own` that its schema names, and the global ones that it has and its base lacks. */
export function servedPaths({ fields }: Naming, own: readonly string[], target: ModelTarget): string[] {
  const { model, base, name } = target
  return pathsOf(fields).filter((path) => {
    if (own.includes(path)) return !base || !encryptedModels.get(base.model)?.paths(path.split('.'))
    const declaration = base && declarationOf(base.model.schema, path) ? undefined : declarationOf(model.schema, path)
    const obstacle = declaration && obstacleTo(model.schema, path, declaration)
    // A global plugin must let every model compile.
    if (obstacle) target.warn(`fieldEncryption: ${name}.${path} stays in plaintext: it ${obstacle}`)
    return declaration && !obstacle
  })
}
