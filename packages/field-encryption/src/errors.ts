import { GoosetrailError } from '@goosetrail/core'
import { bsonType } from '@goosetrail/core/kit'

// `label` names the model and the field. No message here may hold a value or a key.

export const invalidOption = (problem: string) => new GoosetrailError('INVALID_OPTION', `fieldEncryption: ${problem}`)

export const decryptionFailed = (label: string) =>
  new GoosetrailError(
    'DECRYPTION_FAILED',
    `${label} cannot be decrypted: the key is wrong, or the value was altered or moved from another field. Check the keys.`,
  )

export const unknownKey = (label: string, id: string) =>
  new GoosetrailError(
    'UNKNOWN_KEY',
    `${label} is encrypted with the key \`${id}\`, which is not given. Add it to \`keys\`.`,
  )

export const unknownVersion = (label: string) =>
  new GoosetrailError(
    'DECRYPTION_FAILED',
    `${label} cannot be decrypted: it was altered, or a later release wrote it. Upgrade @goosetrail/field-encryption.`,
  )

export const plaintextFound = (label: string) =>
  new GoosetrailError(
    'PLAINTEXT_FOUND',
    `${label} is an encrypted field, but holds plaintext. If that is expected, set \`allowPlaintext\` and run encryptionOf(Model).migrate().`,
  )

/** Adds to an error which document has the value. An id that is text is left out, as it may be personal. */
export function inDocument(error: unknown, id: unknown): unknown {
  const isShown = typeof id === 'number' || ['ObjectId', 'Int32', 'Long'].includes(bsonType(id) ?? '')
  if (!isShown || !(error instanceof GoosetrailError)) return error
  return new GoosetrailError(error.code, `${error.message} The document's _id is ${id}.`, { cause: error.cause })
}

export const unsealedRow = (model: string) =>
  new GoosetrailError(
    'PLAINTEXT_FOUND',
    `A history row of ${model} has a checksum or a patch that is not encrypted, so it may have been edited. If it is older than the model's encryption, set \`allowPlaintext\` and run encryptionOf(Model).migrate().`,
  )

export const unlistedField = (label: string) =>
  new GoosetrailError(
    'CIPHERTEXT_FOUND',
    `${label} holds an encrypted value, but is not in \`fields\`. Put it back. To stop encrypting it, also name it in \`decrypt\`, and run encryptionOf(Model).migrate().`,
  )

export const legacyValue = (label: string) =>
  new GoosetrailError(
    'LEGACY_VALUE',
    `${label} was written by mongoose-field-encryption. Read it with the option \`legacy: { secret }\`, or keep to that format with @goosetrail/field-encryption/legacy.`,
  )

export const notSearchable = (label: string) =>
  new GoosetrailError(
    'NOT_SEARCHABLE',
    `${label} is encrypted and not searchable, so it cannot be used in a filter or an index. Mark it searchable.`,
  )

export const staleIndex = (label: string) =>
  new GoosetrailError(
    'STALE_INDEX',
    `${label} has values that a search would miss: they were stored under another \`indexKey\`, or before it was searchable. Check \`indexKey\`, or run encryptionOf(Model).migrate().`,
  )

/** `use` completes "so it cannot …". */
export const unsupported = (label: string, use: string, advice: string) =>
  new GoosetrailError('ENCRYPTED_FIELD', `${label} is encrypted, so it cannot ${use}. ${advice}`)

export const sharedPath = (label: string) =>
  unsupported(
    label,
    'be in a condition on the documents of several discriminators, where others store that path in another form',
    "Use each discriminator's own model, or name one in the filter.",
  )

export const collated = (label: string) =>
  unsupported(
    label,
    "be compared under a collation, which may be the schema's",
    "Give this call or index the option `collation: { locale: 'simple' }`. To ignore case, store the field with `lowercase`.",
  )

export const IN_APPLICATION = 'Read the documents, and do this in the application.'

export const invalidUpdate = (label: string, problem: string) =>
  new GoosetrailError('INVALID_UPDATE', `${label} cannot be updated: ${problem}`)
