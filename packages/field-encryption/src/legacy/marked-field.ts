import { GoosetrailError, type ModelTarget } from '@goosetrail/core'
import { type Doc, type Operation, plainNumbers } from '@goosetrail/core/kit'
import { decryptionFailed, unsupported } from '../errors.js'
import { Field, type FieldSettings, type FilterContext } from '../fields/field.js'
import { oldValueIn } from '../fields/markers.js'
import { encryptCbc, encryptCtr, oldFormatOf, randomSalt } from '../format/old-formats.js'
import { toOldJson } from '../format/old-json.js'
import { envelopeOf, fromRowText } from '../format/stored-value.js'
import { equalitiesOf, isNegative } from '../reads/conditions.js'
import { type LegacyOptions, secretOf } from './options.js'

/** The ciphertexts of each document's last save, by their plain texts. */
export const lastWritten = new WeakMap<object, Map<string, string>>()

/** Shorter hex, such as a PIN, often decrypts by chance. It only counts as CTR if this process has made it lately. */
const TELLING_CTR_LENGTH = 32
const MOST_SHORT_CTR = 1000

/** A field in the formats of mongoose-field-encryption. */
export class MarkedField extends Field {
  readonly exposed = true
  readonly allowsPlaintext = true
  readonly decrypting = false
  readonly #options: LegacyOptions
  readonly #shortCtr = new Set<string>()

  constructor(target: ModelTarget, settings: FieldSettings, options: LegacyOptions) {
    super(target, settings)
    this.#options = options
  }

  #encrypt(text: string): string {
    const { useAes256Ctr, saltGenerator = randomSalt } = this.#options
    const secret = this.keyring.keys().legacySecret as string
    if (!useAes256Ctr) return encryptCbc(text, this.old.cbcKey(secret), saltGenerator)
    const ciphertext = encryptCtr(text, secret)
    if (this.#shortCtr.size >= MOST_SHORT_CTR) this.#shortCtr.clear()
    if (ciphertext.length < TELLING_CTR_LENGTH) this.#shortCtr.add(ciphertext)
    return ciphertext
  }

  /** Whether a value that the application has put under a true marker is ciphertext, as opposed to new plaintext. */
  isCiphertext(text: unknown): boolean {
    const format = oldFormatOf(text)
    if (format !== 'ctr' || typeof text !== 'string') return format === 'cbc'
    return text.length < TELLING_CTR_LENGTH ? text !== '' && this.#shortCtr.has(text) : this.#decrypts(text)
  }

  #decrypts(text: string): boolean {
    return this.old.tryRead({ text, isJson: false }, secretOf(this.#options)) !== undefined
  }

  /** The entries for a plain value. A write notes its ciphertext in `written`, and a saved document `reuses` it. */
  entriesFor(value: unknown, written?: Map<string, string>, reuses = false): Doc {
    const { name, flag, data } = this.markers
    if (value === undefined || (value === null && this.#options.encryptNull === false))
      return { [name]: value, [flag]: undefined, [data]: undefined }
    const text = typeof value === 'string' ? value : toOldJson(value)
    const key = `${this.path}\0${text}`
    const sealed = (reuses && written?.get(key)) || this.#encrypt(text)
    written?.set(key, sealed)
    return text === value
      ? { [name]: sealed, [flag]: true, [data]: undefined }
      : { [name]: undefined, [flag]: true, [data]: sealed }
  }

  write(holder: Doc, document?: unknown): Doc {
    const { name, flag, data } = this.markers
    // What `read` leaves of a value that it could not decrypt.
    if (holder[flag] === true && holder[name] === '' && holder[data] === '') throw decryptionFailed(this.label)
    const old = oldValueIn(holder, this.markers)
    if (old?.isJson) return { [name]: undefined, [flag]: true, [data]: this.#checked(old.text) }
    // A marker is not trusted by itself: the old package stored plaintext under a true one.
    if (old && (oldFormatOf(old.text) === 'cbc' || this.#decrypts(old.text)))
      return { [name]: this.#checked(old.text), [flag]: true, [data]: undefined }
    return this.entriesFor(holder[name], lastWritten.get(document as object))
  }

  #checked(ciphertext: string): string {
    if (!this.#decrypts(ciphertext)) throw decryptionFailed(this.label)
    return ciphertext
  }

  read(copy: Doc, operation?: Operation): void {
    const { name, flag, data } = this.markers
    const old = oldValueIn(copy, this.markers)
    if (!old && envelopeOf(copy[name])) {
      const problem = "is in Goosetrail's own format. Import the plugin from @goosetrail/field-encryption."
      throw new GoosetrailError('DECRYPTION_FAILED', `${this.label} ${problem}`)
    }
    const value = old ? this.old.tryRead(old, secretOf(this.#options)) : copy[name]
    if (old && value === undefined) {
      if (!operation || old.isJson || this.#options.notifyDecryptFails !== false) throw decryptionFailed(this.label)
      Object.assign(copy, { [name]: '', [data]: '' })
      return
    }
    if (old) copy[name] = operation ? plainNumbers(value) : value
    // The application sees the markers as the old package left them. Other plugins see none.
    if (operation?.source.model) {
      if (copy[flag] !== undefined) copy[flag] = false
      if (copy[data] !== undefined) copy[data] = ''
    } else {
      delete copy[flag]
      delete copy[data]
    }
  }

  /** Ciphertext matches as it is. Where equal values have equal ciphertexts, a plain string finds its own too. */
  filter(path: string, condition: unknown, { upsert }: FilterContext): Doc {
    const equalities = equalitiesOf(condition)
    const isPlain = (value: unknown) => value !== null && oldFormatOf(value) !== 'cbc'
    if (!equalities?.some(([, values]) => values.some(isPlain))) return { [path]: condition }
    const repeats = new Set(['', ''].map((text) => this.#encrypt(text))).size === 1
    const widened = equalities.map(([operator, values]) => {
      if (
        upsert &&
        !isNegative(operator) &&
        values.some((each) => isPlain(each) && !(repeats && typeof each === 'string'))
      )
        throw unsupported(
          this.label,
          'choose the document of an upsert',
          'That needs a string and a fixed `saltGenerator`.',
        )
      const texts = repeats ? values.filter((value) => typeof value === 'string') : []
      return {
        [path]: { [isNegative(operator) ? '$nin' : '$in']: [...values, ...texts.map((text) => this.#encrypt(text))] },
      }
    })
    return widened.length === 1 ? (widened[0] as Doc) : { $and: widened }
  }

  seed(value: unknown): Doc {
    const { name, flag } = this.markers
    return { [name]: value, [flag]: true }
  }

  open(value: unknown): unknown {
    const envelope = fromRowText(value)
    if (envelope) return this.cipher.open(envelope)
    const isOld = oldFormatOf(value) === 'cbc'
    return isOld ? this.old.read({ text: value as string, isJson: false }, secretOf(this.#options)) : value
  }
}
