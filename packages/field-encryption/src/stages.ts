import { type AnyModel, GoosetrailError, type ModelStages, type ModelTarget } from '@goosetrail/core'
import type { Operation, Write } from '@goosetrail/core/kit'
import { Codec, startsHere } from './codec.js'
import { Family } from './fields/family.js'
import type { Field } from './fields/field.js'
import { EMPTY, isEmpty, mapHolders, placeOf, type Tree } from './fields/field-tree.js'
import { encodeIndexes } from './fields/indexes.js'
import { oldValueIn } from './fields/markers.js'
import { hydrated } from './fields/sealed-field.js'
import { Vault, vaults } from './fields/vault.js'
import { envelopeOf } from './format/stored-value.js'

export const NAME = 'field-encryption'

/** A document is returned only after it has been written, too late to find that its old values cannot be read. */
function overwritesWhatItReturns(write: Write, tree: Tree): boolean {
  if (!write.method.startsWith('findOneAnd') || isEmpty(tree)) return false
  if (write.kind !== 'update') return true
  return Object.values(write.update).some((paths) => Object.keys(paths ?? {}).some((path) => placeOf(tree, path)))
}

/** `hydrate` may be given a stored document, as from a change stream, or a plain one. */
function decryptOnHydrate(model: AnyModel, vault: Vault, family?: Family): void {
  const { hydrate } = model
  const operation = { options: {}, source: { model, options: {} } } as Operation
  model.hydrate = function (this: AnyModel, stored: unknown, ...rest: unknown[]) {
    const tree = !family || family.owns(stored) ? vault.tree : EMPTY
    const plain = mapHolders(stored, tree, (copy, leaf, key) => {
      const field = leaf.field as Field
      if (envelopeOf(copy[key]) || oldValueIn(copy, field.markers)) field.read(copy, operation)
    })
    const document = Reflect.apply(hydrate, this, [plain, ...rest])
    hydrated.add(document)
    return document
  }
}

/** The stages of a base and of its discriminator must not both work out one top-level field. */
function checkApart(base: Vault, discriminator: AnyModel): void {
  const shared = vaults.get(discriminator)?.fields.find(({ path }) => placeOf(base.tree, path.split('.', 1)))
  if (!shared) return
  const problem = `${shared.label} lies where the base model has encrypted fields. Name it in the base's \`fields\` alone.`
  throw new GoosetrailError('PLUGIN_CONFLICT', problem)
}

/** Whether another application to the model has encrypted this path. */
export function isEncrypted(target: ModelTarget, path: string): boolean {
  const vault = vaults.get(target.model)
  return vault?.target === target && vault.paths(path.split('.'))
}

/**
 * The stages for these fields of a model. All applications to one model share the stages of the first, as an update
 * that is worked out on plain values must be encrypted by someone who knows every field.
 */
export function stagesFor(target: ModelTarget, fields: readonly Field[]): ModelStages {
  // A model that moves to another connection gets a new target.
  const earlier = vaults.get(target.model)
  const known = earlier?.target === target ? earlier : undefined
  const vault = known ?? new Vault(target)
  for (const field of fields) vault.add(field)
  if (known || fields.length === 0) return {}
  vaults.set(target.model, vault)
  const codec = new Codec(vault)
  return {
    accessor: vault,
    secrets: vault,
    ready: () => vault.ready(),
    encode: (operation) => codec.encode(operation),
    encodeJoining: (joining) => (startsHere(joining, target) ? joining.pipeline : codec.pipeline(joining, EMPTY)),
    watches: (write) =>
      overwritesWhatItReturns(write, vault.hidden) || (write.kind === 'replace' && vault.check.doubts),
    decode: (result, operation) => codec.decode(result, operation),
    attach(model) {
      if (model !== target.model) checkApart(vault, model)
      encodeIndexes(model.schema, vault.hidden)
      decryptOnHydrate(model, vault)
      if (model === target.model && target.base) decryptOnHydrate(target.base.model, vault, Family.of(model))
    },
  }
}
