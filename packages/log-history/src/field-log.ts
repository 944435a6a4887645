import { type Doc, equal, type Path } from '@goosetrail/core/kit'
import type { ContextValues, NamedChange } from './tracked-changes.js'
import { outermost, setByPath } from './values/by-path.js'
import type { Mask } from './values/mask.js'

export type FieldChangeType = 'add' | 'edit' | 'remove'

/** One item of a row's `logs`. */
export interface FieldLog {
  field_name: string
  from_value: string | null | undefined
  to_value: string | null | undefined
  change_type: FieldChangeType
  context?: Record<string, unknown>
}

export function contextFrom(values: ContextValues, mask: Mask, at: Path): Doc {
  const context: Doc = {}
  const filled = outermost([...values.keys()].filter((name) => values.get(name)))
  for (const [name, fieldValue] of values) {
    if (!fieldValue) context[name] ??= {}
    else if (filled.includes(name)) setByPath(context, name, mask.value(fieldValue, [...at, ...name.split('.')]))
  }
  return context
}

/** The values that a stored context holds: none that is missing, null or `{}`. Undefined if that leaves nothing. */
export function presentValues(values: ContextValues | undefined): ContextValues | undefined {
  const present = values && [...values].filter(([, field]) => !equal(field?.value ?? {}, {}))
  return present?.length ? new Map(present) : undefined
}

/** The `index`th item of a row's `logs`. */
export function fieldLog(
  { name, kind, before, after, element, context }: NamedChange,
  index: number,
  mask: Mask,
): FieldLog {
  const none = element ? null : undefined
  const [from, to] = [mask.text(before, ['logs', index, 'from_value']), mask.text(after, ['logs', index, 'to_value'])]
  return {
    field_name: name,
    from_value: from === undefined ? none : from,
    to_value: to === undefined ? none : to,
    change_type: kind,
    ...(context && { context: contextFrom(context, mask, ['logs', index, 'context']) }),
  }
}
