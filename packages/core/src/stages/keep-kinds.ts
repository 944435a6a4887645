import { GoosetrailError } from '../errors/goosetrail-error.js'
import { type Update, updateFor, type Write } from '../operations/operation.js'
import type { Engine } from '../target/engine.js'
import { childOf, type Doc } from '../values/doc.js'
import { equal } from '../values/equal.js'
import { kindSetBy, namesKind } from './kinds.js'
import { kindsWithSecrets } from './secrets.js'

/** A pipeline's result is not known beforehand, so a stage that names the key, or chooses fields, may change it. */
function mayChange(update: Update, key: string): boolean {
  const inStage = ([name, given]: [string, unknown]) =>
    name === '$unset' ? [given].flat().includes(key) : !/^\$(set|addFields)$/.test(name) || key in Object(given)
  if (Array.isArray(update)) return update.flatMap((stage) => Object.entries(stage)).some(inStage)
  const { $set, $unset, $rename } = update
  const paths = [$set, $unset, $rename].flatMap((operands) => Object.keys(operands ?? {}))
  return [...paths, ...Object.values(($rename ?? {}) as Doc)].includes(key)
}

/**
 * A discriminator's own secrets are stored in a form that only its plugins read and write. So a document must not
 * join or leave it by an update, which would keep its values as they are, nor be written through another's model.
 */
export function keepKinds(engine: Engine, write: Write): Write {
  const family = engine.host.family?.()
  const kinds = kindsWithSecrets((family?.base as Engine | undefined) ?? engine)
  const [first] = kinds
  if (!first || write.kind === 'delete') return write
  const { key } = first

  function check(from: unknown, to: unknown, problem: string): void {
    const kind = equal(from, to) ? undefined : kinds.find(({ value }) => equal(value, from) || equal(value, to))
    if (!kind) return
    const message = `${engine.name}: the discriminator ${kind.value} has encrypted fields of its own, so ${problem}`
    throw new GoosetrailError('ENCRYPTED_FIELD', message)
  }

  const given = write.kind === 'update' ? Object(write.source.document)[key] : write.document[key]
  if (family && namesKind(given))
    check(family.own.value, given, "one discriminator cannot write another's document. Use the base model.")
  if (write.kind !== 'update' || !mayChange(write.update, key)) return write

  const to = kindSetBy(write.update, key, false)
  const problem = `an update cannot change \`${key}\` from or to it. Replace the document through the base model.`
  const isUnknown = Array.isArray(write.update) || (to === undefined && childOf(write.update, '$rename') !== undefined)
  if (isUnknown) check(undefined, first.value, problem)
  if (family) {
    check(family.own.value, to, problem)
    return write
  }
  return {
    ...write,
    derive(current) {
      if (current) check(current.stored[key], to, problem)
      return updateFor(write, current)
    },
  }
}
