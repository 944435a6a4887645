import { type AnyModel, GoosetrailError, type ModelStages, type ModelTarget, targetOf } from '@goosetrail/core'
import { asDocument, checkEncryptionInternals, checkRowCalls, wrapMethod } from '@goosetrail/core/internal'
import type { Operation, Write } from '@goosetrail/core/kit'
import { Codec, checkResult, startsHere } from './codec.js'
import { EncryptedModel, encryptedModels } from './fields/encrypted-model.js'
import type { Field } from './fields/field.js'
import { EMPTY, isEmpty, locate, mapHolders, type Tree } from './fields/field-tree.js'
import { encodeIndexes } from './fields/indexes.js'
import { oldValueIn } from './fields/markers.js'
import { hydrated } from './fields/sealed-field.js'
import { envelopeOf } from './format/stored-value.js'
import type { Keyring } from './keys/keyring.js'
import { NAME } from './options.js'
import { checkRowCall } from './reads/row-filters.js'

/** `findOneAnd…` decrypts its result after the write. It is captured, so that an unreadable value stops it in time. */
function overwritesWhatItReturns(write: Write, tree: Tree): boolean {
  if (!write.method.startsWith('findOneAnd') || isEmpty(tree)) return false
  if (write.kind !== 'update') return true
  return Object.values(write.update).some((paths) => Object.keys(paths ?? {}).some((path) => locate(tree, path)))
}

let wrappers = 0

/** `hydrate` may be given a stored document, as from a change stream, or a plain one. */
function decryptOnHydrate(model: AnyModel, encrypted: EncryptedModel): void {
  const operation = { options: {}, source: { model, options: {} } } as Operation
  const isBase = model === encrypted.target.base?.model
  // Each of a base's discriminators wraps it, and so does a model that has moved to another connection.
  const owner = `${NAME}:${++wrappers}`
  wrapMethod<AnyModel, object>(model, 'hydrate', owner, (self, hydrate, [given, ...rest]) => {
    const stored = given instanceof model.base.Document ? given : (asDocument(given) ?? given)
    const tree = !isBase || encrypted.discriminator?.owns(stored) ? encrypted.tree : EMPTY
    const plain = mapHolders(stored, tree, (copy, leaf, key) => {
      const field = leaf.field as Field
      if (envelopeOf(copy[key]) || oldValueIn(copy, field.markers)) field.read(copy, operation)
    })
    if (encrypted.checksResults) encrypted.checkDecrypted(plain)
    const document = Reflect.apply(hydrate, self, [plain, ...rest])
    hydrated.add(document)
    return document
  })
}

/** Refuses filters on encrypted values through row models. */
function guardRows(encrypted: EncryptedModel, model: AnyModel): void {
  const own = targetOf(model) as ModelTarget
  const trees = () => encrypted.hierarchy.map(({ tree }) => tree)
  for (const target of own.base ? [own, own.base] : [own])
    checkRowCalls(target, (rows, call) => checkRowCall(rows, call, trees()))
}

/** For a model that has none of a global plugin's fields. It may have had one, whose values are still encrypted. */
function stagesWithoutFields(encrypted: EncryptedModel, keyring: Keyring): ModelStages {
  encrypted.spareKeyrings.add(keyring)
  return {
    decode(result, operation) {
      if (encrypted.fields.length === 0 && encrypted.checksResults) checkResult(encrypted, result, operation)
    },
    checkOpened: (value, at) => encrypted.checkDecrypted(value, { at, inRow: true }),
    attach(model) {
      if (encrypted.fields.length > 0) return
      guardRows(encrypted, model)
      decryptOnHydrate(model, encrypted)
    },
  }
}

/** The stages of a base and of its discriminator must not both work out one top-level field. */
function checkApart(base: EncryptedModel, discriminator: AnyModel): void {
  const shared = encryptedModels.get(discriminator)?.fields.find(({ path }) => locate(base.tree, path.split('.', 1)))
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
  const earlier = encryptedModels.get(target.model)
  const known = earlier?.target === target ? earlier : undefined
  const encrypted = known ?? new EncryptedModel(target)
  const hasStages = encrypted.fields.length > 0
  for (const field of fields) encrypted.add(field)
  encryptedModels.set(target.model, encrypted)
  if (hasStages || (fields.length === 0 && !keyring)) return {}
  if (fields.length === 0) return stagesWithoutFields(encrypted, keyring as Keyring)
  checkEncryptionInternals(target.model)
  const codec = new Codec(encrypted)
  let lostConstraint: GoosetrailError | undefined
  return {
    accessor: encrypted,
    secrets: encrypted,
    ready: () => encrypted.ready(),
    encode(operation) {
      if (lostConstraint && /^(insert|update|replace)$/.test(operation.kind))
        throw new GoosetrailError(lostConstraint.code, lostConstraint.message)
      return codec.encode(operation)
    },
    encodeJoining: (joining) => (startsHere(joining, target) ? joining.pipeline : codec.pipeline(joining, EMPTY)),
    watches: (write) =>
      overwritesWhatItReturns(write, encrypted.hidden) || (write.kind === 'replace' && encrypted.check.keysMayBeWrong),
    decode(result, operation) {
      const plain = codec.decode(result, operation)
      if (encrypted.checksResults) checkResult(encrypted, plain, operation)
      return plain
    },
    checkOpened: (value, at) => encrypted.checkDecrypted(value, { at, inRow: true }),
    attach(model) {
      if (model !== target.model) checkApart(encrypted, model)
      for (const { error, constrains } of encodeIndexes(model.schema, encrypted.indexed)) {
        target.warn(
          `An index of ${model.modelName} is left out${constrains ? ', so its writes fail' : ''}. ${error.message}`,
        )
        if (constrains) lostConstraint = error
      }
      guardRows(encrypted, model)
      decryptOnHydrate(model, encrypted)
      if (model === target.model && target.base) decryptOnHydrate(target.base.model, encrypted)
    },
  }
}
