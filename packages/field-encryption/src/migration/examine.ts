import { GoosetrailError } from '@goosetrail/core'
import { type Doc, equal, isDoc, type Path } from '@goosetrail/core/kit'
import { legacyValue } from '../errors.js'
import type { EncryptedModel } from '../fields/encrypted-model.js'
import { locate } from '../fields/field-tree.js'
import { type OldValue, oldValueIn } from '../fields/markers.js'
import type { SealedField } from '../fields/sealed-field.js'
import { keyIdOf } from '../format/envelope.js'
import { oldFormatOf } from '../format/old-formats.js'
import { envelopeOf, fromRowText } from '../format/stored-value.js'
import { isKeyId } from '../keys/keyring.js'

export type Format = 'gcm' | 'cbc' | 'ctr' | 'plaintext'

/** What is known of one stored value. */
export interface Finding {
  readonly format: Format
  readonly key?: string | undefined
  /** Set unless the value is as it would be written now, or cannot be moved. */
  readonly stale?: { readonly plain: unknown } | undefined
  /** The code of what keeps it from being moved. */
  readonly problem?: string
}

function finding(format: Format, key: string | undefined, read: () => Finding['stale']): Finding {
  try {
    return { format, key, stale: read() }
  } catch (error) {
    if (!(error instanceof GoosetrailError)) throw error
    return { format, key, problem: error.code }
  }
}

function keyOf(envelope: Uint8Array): string | undefined {
  const id = keyIdOf(envelope)
  return isKeyId(id) ? id : undefined
}

const doubtful = () => new GoosetrailError('DOUBTFUL_VALUE', 'The value may be plaintext that is marked as encrypted.')

/** The old package left plaintext under a true marker, and stale ciphertext beside a newer value. */
function readOldUnlessDoubtful(field: SealedField, holder: Doc, old: OldValue | undefined): unknown {
  if (!field.options.legacy) throw legacyValue(field.label)
  if (!old) throw doubtful()
  const beside = holder[field.markers.name]
  const isBlank = beside === undefined || beside === null || (typeof beside === 'object' && isEmptyContainer(beside))
  const plain = field.readOld(old)
  if (old.isJson && !isBlank && !equal(beside, plain)) throw doubtful()
  // Any even run of digits has the shape of CTR, and wrongly decrypted bytes are seldom all printable.
  const isLoose = !old.isJson && oldFormatOf(old.text) === 'ctr'
  if (isLoose && (/^\d+$/.test(old.text) || /[^\P{Cc}\t\n\r]/u.test(plain as string))) throw doubtful()
  return plain
}

const isEmptyContainer = (value: object) => (Array.isArray(value) || isDoc(value)) && Object.keys(value).length === 0

/** A field in a document. Undefined if only markers are left of it. */
export function examineHolder(field: SealedField, holder: Doc): Finding | undefined {
  const { name, flag, data } = field.markers
  const stored = holder[name]
  const old = oldValueIn(holder, field.markers)
  const envelope = old ? undefined : envelopeOf(stored)
  if (envelope) {
    return finding('gcm', keyOf(envelope), () => {
      const plain = field.restore(stored)
      const isIndexed = field.searchable ? field.hasCurrentIndex(stored, plain) : !isDoc(stored)
      const isBare = holder[flag] === undefined && holder[data] === undefined
      return !field.decrypting && field.cipher.isActive(envelope) && isIndexed && isBare ? undefined : { plain }
    })
  }
  if (old || (holder[flag] === true && stored !== undefined && stored !== null))
    return finding(oldFormatOf(old?.text) ?? 'plaintext', undefined, () => ({
      plain: readOldUnlessDoubtful(field, holder, old),
    }))
  if (stored === undefined) return undefined
  const isDone = field.decrypting && holder[flag] === undefined && holder[data] === undefined
  return finding('plaintext', undefined, () => (isDone ? undefined : { plain: field.restore(stored) }))
}

/** A value in another plugin's row, or in history that one keeps inside the document. */
export function examineRowValue(value: unknown, path: Path | null, encrypted: EncryptedModel): Finding {
  const field = (path ? locate(encrypted.tree, path)?.tree.field : undefined) as SealedField | undefined
  const envelope = fromRowText(value) ?? (field && envelopeOf(value))
  const writing = field ? (field.decrypting ? undefined : field.cipher) : encrypted.checksumCipher
  const isOld = field?.options.legacy && oldFormatOf(value) === 'cbc'
  return finding(envelope ? 'gcm' : isOld ? 'cbc' : 'plaintext', envelope && keyOf(envelope), () => {
    const plain = encrypted.open(value, path)
    if (!envelope) return writing || isOld ? { plain } : undefined
    return writing?.isActive(envelope) && (field || encrypted.openerOf(envelope) === writing) ? undefined : { plain }
  })
}
