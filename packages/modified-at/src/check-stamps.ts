import { GoosetrailError, type ModelTarget } from '@goosetrail/core'
import { didYouMean } from '@goosetrail/core/kit'
import type { Schema } from 'mongoose'
import { hasPath, isNested, type Location, locate, typeAt } from './locate.js'
import { type FieldStamp, fieldPath, type PredicateStamp, type Stamp, stampKeys, stampPath } from './stamp.js'

/** Runs a check, and says whether it passed. */
export type Attempt = (check: () => void) => boolean

/** A failed check throws. But a global plugin, which gives `warn`, must let the model compile without that stamp. */
export const attempting =
  (warn?: (message: string) => unknown): Attempt =>
  (check) => {
    try {
      check()
      return true
    } catch (error) {
      if (!warn || !(error instanceof GoosetrailError)) throw error
      warn(`${error.message} It is left out of this model.`)
      return false
    }
  }

export function lacking(owner: string, schema: Schema, path: string): GoosetrailError {
  const { schemas: [holder = schema] = [], local = path } = locate(schema, path) ?? {}
  const hint = locate(schema, path)
    ? didYouMean(local, Object.keys(holder.paths))
    : ' A path may lead through nested objects, subdocuments, and arrays and maps of subdocuments.'
  return new GoosetrailError('INVALID_PATH', `${owner}: the schema has no path \`${path}\` to stamp.${hint}`)
}

export function clash(owner: string, stamp: Stamp, problem: string): GoosetrailError {
  const message = `${owner}: the stamp \`${stampPath(stamp)}\` ${problem}. Choose another name or suffix.`
  return new GoosetrailError('INVALID_SCHEMA', message)
}

export function checkFree(owner: string, stamp: Stamp, schema: Schema, local: string): void {
  const type = typeAt(schema, local)
  if (
    type
      ? type.instance !== 'Date'
      : isNested(schema, local) || schema.virtualpath(local) || Object.hasOwn(schema.methods, local)
  )
    throw clash(owner, stamp, 'has the name of a field that is not a Date')
}

/** Checks a stamp against the finished schema, which later plugins may have changed. */
export function checkInSchema({ name, model }: ModelTarget, stamp: FieldStamp | PredicateStamp): void {
  for (const path of 'field' in stamp ? [fieldPath(stamp), stampPath(stamp)] : [stampPath(stamp)]) {
    if (!hasPath(model.schema, path)) throw lacking(name, model.schema, path)
  }
  const { schemas, local } = locate(model.schema, stampPath(stamp)) as Location
  for (const schema of schemas) checkFree(name, stamp, schema, local)
}

export function checkNotSecret(target: ModelTarget, stamp: Stamp): void {
  if (!target.isSecret(stampKeys(stamp))) return
  const problem = 'would be inside an encrypted value. Watch that value as a whole, or encrypt its fields one by one.'
  throw new GoosetrailError('PLUGIN_CONFLICT', `${target.name}: the stamp \`${stampPath(stamp)}\` ${problem}`)
}
