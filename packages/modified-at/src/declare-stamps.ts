import { GoosetrailError } from '@goosetrail/core'
import type { Schema } from 'mongoose'
import { type Attempt, checkFree, clash, lacking } from './check-stamps.js'
import { declaring, type Location, locate, typeAt } from './locate.js'
import type { Settings } from './options.js'
import {
  type FieldStamp,
  fieldPath,
  fieldStamp,
  type PredicateStamp,
  type Stamp,
  type Stamps,
  stampPath,
} from './stamp.js'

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
