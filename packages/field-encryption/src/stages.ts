import { type AnyModel, GoosetrailError, type ModelStages, type ModelTarget, targetOf } from '@goosetrail/core'
import { asDocument, checkEncryptionInternals, checkRowCalls, wrapMethod } from '@goosetrail/core/internal'
import type { Operation, Path, Write } from '@goosetrail/core/kit'
import { Codec, checkResult, startsHere } from './codec.js'
import { Family } from './fields/family.js'
import type { Field } from './fields/field.js'
import { EMPTY, isEmpty, mapHolders, placeOf, type Tree } from './fields/field-tree.js'
import { encodeIndexes } from './fields/indexes.js'
import { oldValueIn } from './fields/markers.js'
import { hydrated } from './fields/sealed-field.js'
import { Vault, vaults } from './fields/vault.js'
import { envelopeOf } from './format/stored-value.js'
import type { Keyring } from './keys/keyring.js'
import { checkRowCall } from './reads/row-filters.js'

export const NAME = 'field-encryption'

/** A document is returned only after it has been written, too late to find that its old values cannot be read. */
function overwritesWhatItReturns(write: Write, tree: Tree): boolean {
  if (!write.method.startsWith('findOneAnd') || isEmpty(tree)) return false
  if (write.kind !== 'update') return true
  return Object.values(write.update).some((paths) => Object.keys(paths ?? {}).some((path) => placeOf(tree, path)))
}

/** `hydrate` may be given a stored document, as from a change stream, or a plain one. */
function decryptOnHydrate(model: AnyModel, vault: Vault, family?: Family): void {
  const operation = { options: {}, source: { model, options: {} } } as Operation
  wrapMethod<AnyModel, object>(model, 'hydrate', `${NAME}:${vault.id}`, (self, hydrate, [given, ...rest]) => {
    const stored = given instanceof model.base.Document ? given : (asDocument(given) ?? given)
    const tree = !family || family.owns(stored) ? vault.tree : EMPTY
    const plain = mapHolders(stored, tree, (copy, leaf, key) => {
      const field = leaf.field as Field
      if (envelopeOf(copy[key]) || oldValueIn(copy, field.markers)) field.read(copy, operation)
    })
    if (vault.checksResults) vault.checkDecrypted(plain)
    const document = Reflect.apply(hydrate, self, [plain, ...rest])
    hydrated.add(document)
    return document
  })
}

/** Refuses filters on encrypted values through row models, and rows that hold a field which has left `fields`. */
function guardRows(vault: Vault, model: AnyModel): void {
  const own = targetOf(model) as ModelTarget
  for (const target of own.base ? [own, own.base] : [own]) {
    checkRowCalls(target, (rows, call) => {
      const { family } = vault
      checkRowCall(rows, call, {
        fields: family.flatMap(({ fields }) => fields),
        trees: family.map(({ tree }) => tree),
      })
    })
    wrapMethod(target, 'plainForm', NAME, (self, plainForm, args) => {
      const plain = Reflect.apply(plainForm, self, args)
      if (args[1]) vault.checkDecrypted(plain, { at: args[1] as Path, inRow: true })
      return plain
    })
  }
}

/** For a model that has none of a global plugin's fields. It may have had one, whose values are still encrypted. */
function stagesWithoutFields(vault: Vault, keyring: Keyring): ModelStages {
  vault.spareKeyrings.add(keyring)
  return {
    decode(result, operation) {
      if (vault.fields.length === 0 && vault.checksResults) checkResult(vault, result, operation)
    },
    attach(model) {
      if (vault.fields.length > 0) return
      guardRows(vault, model)
      decryptOnHydrate(model, vault)
    },
  }
}

/** The stages of a base and of its discriminator must not both work out one top-level field. */
function checkApart(base: Vault, discriminator: AnyModel): void {
  const shared = vaults.get(discriminator)?.fields.find(({ path }) => placeOf(base.tree, path.split('.', 1)))
  if (!shared) return
  const problem = `${shared.label} lies where the base model has encrypted fields. Name it in the base's \`fields\` alone.`
  throw new GoosetrailError('PLUGIN_CONFLICT', problem)
}

/**
 * The stages for these fields of a model. All applications to one model share the stages of the first, as an update
 * that is worked out on plain values must be encrypted by someone who knows every field.
 */
export function stagesFor(target: ModelTarget, fields: readonly Field[], keyring?: Keyring): ModelStages {
  // A model that moves to another connection gets a new target.
  const earlier = vaults.get(target.model)
  const known = earlier?.target === target ? earlier : undefined
  const vault = known ?? new Vault(target)
  const hasStages = vault.fields.length > 0
  for (const field of fields) vault.add(field)
  vaults.set(target.model, vault)
  if (hasStages || (fields.length === 0 && !keyring)) return {}
  if (fields.length === 0) return stagesWithoutFields(vault, keyring as Keyring)
  checkEncryptionInternals(target.model)
  const codec = new Codec(vault)
  let lostConstraint: GoosetrailError | undefined
  return {
    accessor: vault,
    secrets: vault,
    ready: () => vault.ready(),
    encode(operation) {
      if (lostConstraint && /^(insert|update|replace)$/.test(operation.kind))
        throw new GoosetrailError(lostConstraint.code, lostConstraint.message)
      return codec.encode(operation)
    },
    encodeJoining: (joining) => (startsHere(joining, target) ? joining.pipeline : codec.pipeline(joining, EMPTY)),
    watches: (write) =>
      overwritesWhatItReturns(write, vault.hidden) || (write.kind === 'replace' && vault.check.doubts),
    decode(result, operation) {
      const plain = codec.decode(result, operation)
      if (vault.checksResults) checkResult(vault, plain, operation)
      return plain
    },
    attach(model) {
      if (model !== target.model) checkApart(vault, model)
      for (const { error, constrains } of encodeIndexes(model.schema, vault.indexed)) {
        target.warn(
          `An index of ${model.modelName} is left out${constrains ? ', so its writes fail' : ''}. ${error.message}`,
        )
        if (constrains) lostConstraint = error
      }
      guardRows(vault, model)
      decryptOnHydrate(model, vault)
      if (model === target.model && target.base) decryptOnHydrate(target.base.model, vault, Family.of(model))
    },
  }
}
