import { GoosetrailError } from '@goosetrail/core'
import { fieldAt, fieldsOf, schemaInternals } from '@goosetrail/core/internal'
import { didYouMean } from '@goosetrail/core/kit'
import type { RecordedCollection } from './recorded-collections.js'

/** Throws `UNKNOWN_FIELD` unless a schema of these collections declares the path. */
export function checkField(collections: readonly RecordedCollection[], field: string): void {
  const schemas = collections.map(({ model }) => model.schema)
  const keys = field.split('.').map((key) => (key === '*' || key === '$*' ? 0 : key))
  if (schemas.some((schema) => schema.get('strict') === false || fieldAt(schema, keys))) return
  const paths = schemas.flatMap((schema) => [...fieldsOf(schemaInternals(schema))].map(({ path }) => path))
  const owner = collections.length === 1 ? `${collections[0]?.target.name} has no` : 'No model has a'
  throw new GoosetrailError(
    'UNKNOWN_FIELD',
    `${owner} field ${JSON.stringify(field.slice(0, 64))}.${didYouMean(field, paths)}`,
  )
}
