import { GoosetrailError, type ModelTarget } from '@goosetrail/core'
import { didYouMean } from '@goosetrail/core/kit'
import type { Schema } from 'mongoose'
import { declaring, hasPath, isNested, type Location, locate, typeAt } from './locate.js'
import type { Settings } from './options.js'
import {
  type FieldStamp,
  fieldPath,
  fieldStamp,
  type PredicateStamp,
  type Stamp,
  type Stamps,
  stampKeys,
  stampPath,
  within,
} from './stamp.js'

/** Runs a check, and says whether it passed. It throws the check's error, unless the plugin is a global one. */
export type Attempt = (check: () => void) => boolean

function lacking(owner: string, schema: Schema, path: string): GoosetrailError {
  const { schemas: [holder = schema] = [], local = path } = locate(schema, path) ?? {}
  const hint = locate(schema, path)
    ? didYouMean(local, Object.keys(holder.paths))
    : ' A path may lead through nested objects, subdocuments, and arrays and maps of subdocuments.'
  return new GoosetrailError('INVALID_PATH', `${owner}: the schema has no path \`${path}\` to stamp.${hint}`)
}

function clash(owner: string, stamp: Stamp, problem: string): GoosetrailError {
  const message = `${owner}: the stamp \`${stampPath(stamp)}\` ${problem}. Choose another name or suffix.`
  return new GoosetrailError('INVALID_SCHEMA', message)
}

function checkFree(owner: string, stamp: Stamp, schema: Schema, local: string): void {
  const type = typeAt(schema, local)
  if (
    type
      ? type.instance !== 'Date'
      : isNested(schema, local) || schema.virtualpath(local) || Object.hasOwn(schema.methods, local)
  )
    throw clash(owner, stamp, 'has the name of a field that is not a Date')
}

function declare(stamp: Stamp, { schemas, local }: Location, select: boolean | undefined): void {
  for (const schema of schemas) checkFree('modifiedAt', stamp, schema, local)
  for (const schema of schemas) {
    // A stamp that is always selected would load a part of the object around it, whatever a query asks for.
    const selected = select === false ? false : stamp.holder.length === 0 || undefined
    const own = typeAt(schema, local)
    if (!own) schema.add({ [local]: { type: Date, ...(selected !== undefined && { select: selected }) } })
    else if (select !== undefined && selected !== undefined) own.select(selected)
    else if (select && own.options.select === false) schema.add({ [local]: { ...own.options, select: undefined } })
  }
}

/** Adds the stamps' paths to the schema and its subdocuments' schemas. */
export function declareStamps(schema: Schema, settings: Settings, attempt: Attempt): Stamps {
  const { suffix, select } = settings
  const fields = new Map<string, FieldStamp>()
  for (const path of settings.fields) {
    const location = locate(schema, path)
    // A later plugin may still add a top-level field, so those are checked when the model is compiled.
    const schemas = location?.holder.length ? declaring(location) : [schema]
    if (!location || schemas.length === 0) throw lacking('modifiedAt', schema, path)
    const stamp = fieldStamp(location.holder, location.key, location.key + suffix)
    const stampLocation = { ...location, schemas, local: location.local + suffix }
    if (attempt(() => declare(stamp, stampLocation, select))) fields.set(stampPath(stamp), stamp)
  }

  const predicates: PredicateStamp[] = []
  for (const [name, rule] of Object.entries(settings.predicates)) {
    attempt(() => {
      const location = locate(schema, name)
      if (!location || location.holder.some((key) => key[0] === '$')) {
        const problem = 'cannot name the stamp of a predicate, which must be a field outside arrays and maps.'
        throw new GoosetrailError('INVALID_PATH', `modifiedAt: \`${name}\` ${problem}`)
      }
      const stamp = { ...rule, holder: location.holder, key: location.key, subject: [] }
      if (fields.has(name)) throw clash('modifiedAt', stamp, 'belongs to a field and to a predicate')
      declare(stamp, location, select)
      predicates.push(stamp)
    })
  }

  const watched = new Set([...fields.values()].map(fieldPath))
  const circular = [...fields.values(), ...predicates].find((stamp) => watched.has(stampPath(stamp)))
  if (circular) throw clash('modifiedAt', circular, 'is itself among `fields`')
  return { fields: [...fields.values()], predicates }
}

/** The stamps that a model has from a schema: its own, or that of its subdocuments `at` a path. */
export function stampsAt({ name, model }: ModelTarget, at: string, stamps: Stamps): Stamps {
  if (!at) return stamps
  const location = locate(model.schema, `${at}._id`)
  if (!location) throw lacking(name, model.schema, `${at}._id`)
  return within(location.holder, stamps)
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
