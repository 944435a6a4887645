import { narrow } from '../capture/guard.js'
import { GoosetrailError } from '../errors/goosetrail-error.js'
import { type Replace, type Update, updateFor, type Write } from '../operations/operation.js'
import type { Kind } from '../plugins/stages.js'
import type { Engine } from '../target/engine.js'
import { childOf, type Doc } from '../values/doc.js'
import { equal } from '../values/equal.js'
import { kindSetBy, namesKind } from './kinds.js'
import { kindsWithSecrets, touchesSecret } from './secrets.js'

/** A pipeline's result is not known beforehand, so a stage that names the key, or chooses fields, may change it. */
function mayChange(update: Update, key: string): boolean {
  const inStage = ([name, given]: [string, unknown]) =>
    name === '$unset' ? [given].flat().includes(key) : !/^\$(set|addFields)$/.test(name) || key in Object(given)
  if (Array.isArray(update)) return update.flatMap((stage) => Object.entries(stage)).some(inStage)
  const { $set, $unset, $rename } = update
  const paths = [$set, $unset, $rename].flatMap((operands) => Object.keys(operands ?? {}))
  return [...paths, ...Object.values(($rename ?? {}) as Doc)].includes(key)
}

const touchesAny = (base: Engine, update: Update) =>
  Object.values(update).some((operands) => Object.keys(operands ?? {}).some((path) => touchesSecret(base, path)))

/** Throws if the two differ, and either is one of these kinds. */
function refuseCrossing(engine: Engine, kinds: readonly Kind[], [from, to]: unknown[], problem: string): void {
  const kind = equal(from, to) ? undefined : kinds.find(({ value }) => equal(value, from) || equal(value, to))
  if (!kind) return
  const message = `${engine.name}: the discriminator ${kind.value} has encrypted fields of its own, so ${problem}`
  throw new GoosetrailError('ENCRYPTED_FIELD', message)
}

/** A recorder on one discriminator would write the other kind's secrets to its rows in the clear. */
export function checkReplaced(engine: Engine, write: Replace, stored: Doc): void {
  for (const { only, stages } of engine.plugins) {
    if (!only || !stages.record) continue
    const crossing = [stored[only.key], write.document[only.key]]
    if (!crossing.some((value) => equal(value, only.value))) continue
    const others = kindsWithSecrets(engine).filter(({ value }) => !equal(value, only.value))
    refuseCrossing(
      engine,
      others,
      crossing,
      `the recorders of ${only.value} cannot hold them. Delete the document, and create it anew.`,
    )
  }
}

/**
 * A discriminator's own secrets are stored in a form that only its plugins read and write. So a document must not
 * join or leave it by an update, which would keep its values as they are, nor be written through another's model.
 */
export function keepKinds(engine: Engine, write: Write): Write {
  const family = engine.host.family?.()
  const base = (family?.base as Engine | undefined) ?? engine
  const kinds = kindsWithSecrets(base)
  const [first] = kinds
  if (!first || write.kind === 'delete') return write
  const { key } = first

  const check = (from: unknown, to: unknown, problem: string) => refuseCrossing(engine, kinds, [from, to], problem)

  const given = write.kind === 'update' ? Object(write.source.document)[key] : write.document[key]
  if (family && namesKind(given))
    check(family.own.value, given, "one discriminator cannot write another's document. Use the base model.")
  if (write.kind !== 'update') return write
  if (!mayChange(write.update, key)) {
    // A document that is being saved may have changed its kind since it was loaded.
    const isLoose = family && !Object.hasOwn(write.filter, key) && touchesAny(base, write.update)
    return isLoose ? { ...write, filter: narrow(write.filter, { [key]: { $eq: family.own.value } }) } : write
  }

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
