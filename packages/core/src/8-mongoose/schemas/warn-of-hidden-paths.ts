import { isWithin, type Path } from '../../1-values/doc.js'
import type { RecordedHistory } from '../../7-history/recorded-history.js'
import type { ModelTarget } from '../attaching/model-target.js'
import { schemaInternals } from '../internals/internals.js'
import { fieldAt } from './field-at.js'
import { optionOf, subdocumentsOf } from './walk-schema.js'

/** A path as a document has it: with a position after each array that it goes through. */
function withPositions({ model }: ModelTarget, keys: readonly string[]): Path {
  const path: (string | number)[] = []
  for (const key of keys) {
    while (fieldAt(model.schema, path)?.instance === 'Array') path.push(0)
    path.push(key)
  }
  return path
}

/** A path with `select: false` often holds a secret. Warns of each that a recorder would copy in plaintext. */
export function warnOfHiddenPaths(target: ModelTarget, histories: readonly RecordedHistory[]): void {
  if (histories.length === 0) return
  const schema = schemaInternals(target.model.schema)
  const declared = [{ path: '', schema }, ...subdocumentsOf(schema)].flatMap(({ path, schema: { paths } }) =>
    Object.entries(paths).map(([key, type]) => ({ name: path ? `${path}.${key}` : key, type })),
  )
  // Mongoose repeats a path's options on what lies within it, such as the values of a map.
  const settled = declared.filter(({ type }) => optionOf(type, 'trail') === true).map(({ name }) => name)
  for (const { name, type } of declared) {
    if (optionOf(type, 'select') !== false || settled.some((other) => isWithin(name, other))) continue
    const path = withPositions(target, name.split('.'))
    if (path.at(-1) === '_id' || target.unrecorded(path) || target.untracked(path) || target.isSecret(path)) continue
    if (!histories.some((history) => history.records(path))) continue
    settled.push(name)
    const owner = target.base && fieldAt(target.base.model.schema, path)?.owner !== schema ? target.base : target
    owner.warn(
      `${owner.name}: \`${name}\` has \`select: false\`, but its values are recorded in plaintext. ` +
        'Add `trail: false` to the path to leave it out, or `trail: true` if that is meant.',
    )
  }
}
