import { type Doc, equal, type Path, valueAt } from '@goosetrail/core/kit'
import type { FieldLog } from './field-log.js'
import type { PluginOptions } from './options.js'
import { DEFAULT_USER_FIELD } from './row-user.js'
import type { TrackedField } from './tracked-field.js'
import type { ValueLocation } from './values/sealed.js'

/** The paths in the document of a log item's values, and of the array item in its context. */
interface Origin {
  readonly value: Path
  readonly item: Path | undefined
}

function originsOf(fields: readonly TrackedField[] = [], above: Path = [], outerItem?: Path): [string, Origin][] {
  return fields.flatMap(({ value, arrayType, valueField, trackedFields }) => {
    const path = [...above, ...value.split('.')]
    const isKeyed = arrayType === 'custom-key'
    const item = isKeyed ? path : outerItem
    const own: Origin = { value: isKeyed && valueField ? [...path, ...valueField.split('.')] : path, item }
    const inner = trackedFields ?? (valueField ? [{ value: valueField }] : [])
    return [[path.join('.'), own], ...originsOf(inner, path, item)]
  })
}

/** Says where a row, also one that mongoose-log-history wrote, holds values of its document. */
export function rowLocations({
  trackedFields,
  userField: user = DEFAULT_USER_FIELD,
}: PluginOptions): (row: Doc) => ValueLocation[] {
  const origins = new Map(originsOf(trackedFields))
  return (row) => {
    const logs = (Array.isArray(row.logs) ? row.logs : []) as FieldLog[]
    const isActor = equal(row.created_by, valueAt(row, ['__trail', 'context', 'actor']))
    return [
      { at: ['context', 'doc'], path: [] },
      ...(user && !isActor ? [{ at: ['created_by'], path: user.split('.') }] : []),
      ...['original_doc', 'updated_doc'].map((field) => ({ at: [field], path: [], packed: true })),
      ...logs.flatMap(({ field_name }, index) => {
        const { value = String(field_name).split('.'), item } = origins.get(field_name) ?? {}
        return [
          { at: ['logs', index, 'context', 'doc'], path: [] },
          ...(item ? [{ at: ['logs', index, 'context', 'item'], path: item }] : []),
          ...['from_value', 'to_value'].map((field) => ({ at: ['logs', index, field], path: value, packed: true })),
        ]
      }),
    ]
  }
}
