import { fromPointer } from '../../1-values/diff/pointer.js'
import { didYouMean } from '../../1-values/options/check-options.js'
import { matchPaths } from '../../1-values/paths/match-paths.js'
import type { ModelTarget } from '../attaching/model-target.js'
import { type AnySchema, schemaInternals } from '../internals/internals.js'
import { fieldAt } from './field-at.js'
import { fieldsOf } from './walk-schema.js'

/** Whether a pattern of `matchPaths` can match anything that the schema declares. */
function isDeclared(schema: AnySchema, pattern: string): boolean {
  const keys = pattern.startsWith('/') ? fromPointer(pattern) : pattern.split('.')
  const instanceAt = (path: string[]) =>
    fieldAt(
      schema,
      path.map((key) => (key === '*' || key === '$*' ? 0 : key)),
    )?.instance
  if (instanceAt(keys)) return true
  // Such as `phones.$.*`, for all the fields of each subdocument.
  if (keys.at(-1) === '*' && /^(Nested|Embedded)$/.test(instanceAt(keys.slice(0, -1)) ?? '')) return true
  // A wildcard may also stand for the name of a field.
  const matches = matchPaths([pattern])
  return keys.includes('*') && [...fieldsOf(schemaInternals(schema))].some(({ path }) => matches(path))
}

/** Warns of each path in an option that protects data, such as `excludes`, which the model's schema does not have. */
export function warnOfUnknownPaths(
  target: Pick<ModelTarget, 'name' | 'model' | 'warn'>,
  option: string,
  patterns: readonly string[] = [],
): void {
  const { schema } = target.model
  for (const pattern of patterns.filter((each) => !isDeclared(schema, each))) {
    const paths = [...fieldsOf(schemaInternals(schema))].map(({ path }) => path)
    const hint = didYouMean(pattern.startsWith('/') ? fromPointer(pattern).join('.') : pattern, paths)
    target.warn(`${target.name}: ${option} names \`${pattern}\`, which the schema does not have.${hint}`)
  }
}
