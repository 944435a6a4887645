import type { Doc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { Replace } from '../2-contract/operation.js'
import type { Discriminator } from '../2-contract/plugin.js'
import type { UnitOfWork } from './unit-of-work.js'

/** Throws if a document would pass from one discriminator to another, and either is among those with secrets. */
export function refuseCrossing(
  name: string,
  secret: readonly Discriminator[],
  [from, to]: unknown[],
  problem: string,
): void {
  const crossed = equal(from, to) ? undefined : secret.find(({ value }) => equal(value, from) || equal(value, to))
  if (!crossed) return
  const message = `${name}: the discriminator ${crossed.value} has encrypted fields of its own, so ${problem}`
  throw new GoosetrailError('ENCRYPTED_FIELD', message)
}

/** A recorder on one discriminator would write another's secrets to its rows in the clear. */
export function checkReplaced({ store, plugins }: UnitOfWork, write: Replace, stored: Doc): void {
  for (const { only, stages } of plugins.all) {
    if (!only || !stages.record) continue
    const crossing = [stored[only.key], write.document[only.key]]
    if (!crossing.some((value) => equal(value, only.value))) continue
    const others = plugins.secretDiscriminators.filter(({ value }) => !equal(value, only.value))
    refuseCrossing(
      store.name,
      others,
      crossing,
      `the recorders of ${only.value} cannot hold them. Delete the document, and create it anew.`,
    )
  }
}
