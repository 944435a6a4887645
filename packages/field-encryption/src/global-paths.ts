import type { ModelTarget } from '@goosetrail/core'
import type { Schema } from 'mongoose'
import { declarationOf, shapeOf } from './fields/schema-paths.js'
import { pathsOf } from './options.js'
import { isEncrypted } from './stages.js'

// As a global plugin, encryption serves those of `fields` that each model has.

interface Naming {
  readonly fields?: readonly string[] | undefined
}

const addedBy = ({ fields }: Naming, discriminator: Schema, base: Schema) =>
  pathsOf(fields).filter((path) => declarationOf(shapeOf(discriminator), path) && !declarationOf(shapeOf(base), path))

export const spreadsTo = (options: Naming, discriminator: Schema, base: Schema): boolean =>
  addedBy(options, discriminator, base).length > 0

/** The named paths that a discriminator adds to its base, and has not encrypted itself. */
export const spreadPaths = (options: Naming, target: ModelTarget, base: Schema): string[] =>
  addedBy(options, target.model.schema, base).filter((path) => !isEncrypted(target, path))
