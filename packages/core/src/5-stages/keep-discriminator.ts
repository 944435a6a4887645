import { childOf, type Doc } from '../1-values/doc.js'
import { narrow } from '../1-values/narrow.js'
import { type Update, updateFor, type Write } from '../2-contract/operation.js'
import type { Discriminator } from '../2-contract/plugin.js'
import type { PluginSet } from '../2-contract/plugin-set.js'
import { refuseCrossing } from '../4-capture/discriminator-secrets.js'
import { discriminatorSetBy, isDiscriminatorValue } from './discriminator-reach.js'

/** A model's place among the discriminators of its collection. */
export interface Family {
  readonly name: string
  /** The plugins of the base model, which include those of each discriminator. */
  readonly base: PluginSet
  /** Undefined for the base model itself. */
  readonly own: Discriminator | undefined
}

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
export function keepDiscriminator({ name, base, own }: Family, write: Write): Write {
  const [first] = base.secretDiscriminators
  if (!first || write.kind === 'delete') return write
  const { key } = first

  const check = (from: unknown, to: unknown, problem: string) =>
    refuseCrossing(name, base.secretDiscriminators, [from, to], problem)

  const given = write.kind === 'update' ? Object(write.source.document)[key] : write.document[key]
  if (own && isDiscriminatorValue(given))
    check(own.value, given, "one discriminator cannot write another's document. Use the base model.")
  if (write.kind !== 'update') return write
  if (!mayChange(write.update, key)) {
    // A document that is being saved may have changed its discriminator since it was loaded.
    const isLoose = own && !Object.hasOwn(write.filter, key) && base.updatesSecret(write.update)
    return isLoose ? { ...write, filter: narrow(write.filter, { [key]: { $eq: own.value } }) } : write
  }

  const to = discriminatorSetBy(write.update, key, false)
  const problem = `an update cannot change \`${key}\` from or to it. Replace the document through the base model.`
  const isUnknown = Array.isArray(write.update) || (to === undefined && childOf(write.update, '$rename') !== undefined)
  if (isUnknown) check(undefined, first.value, problem)
  if (own) {
    check(own.value, to, problem)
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
