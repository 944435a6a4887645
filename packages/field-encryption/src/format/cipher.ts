import type { ModelTarget } from '@goosetrail/core'
import type { Operation } from '@goosetrail/core/kit'
import { decryptionFailed, unknownKey, unknownVersion } from '../errors.js'
import { isKeyId, type Keyring, type Keys, SECRET_ID } from '../keys/keyring.js'
import { deriveKey } from '../keys/master-key.js'
import { decrypt, encrypt, type FieldKey, fieldKey, hasHeader, hasMagic, keyIdOf, VERSION } from './envelope.js'

const TEXT = 1
const BSON = Uint8Array.of(2)

/** Turns the values of one field into envelopes and back. */
export class Cipher {
  /** Whether any value has failed to open. */
  hasFailed = false
  readonly #target: ModelTarget
  readonly #keyring: Keyring
  readonly #path: string
  readonly #label: string
  readonly #byId = new Map<string, FieldKey[]>()
  #keys: Keys | undefined
  #active: FieldKey | undefined

  constructor(target: ModelTarget, keyring: Keyring, path: string, label: string) {
    this.#target = target
    this.#keyring = keyring
    this.#path = path
    this.#label = label
  }

  #activeKey(): FieldKey {
    const keys = this.#keyring.keys()
    if (keys !== this.#keys) {
      this.#keys = keys
      this.#byId.clear()
      this.#active = this.#keysFor(keys.activeId)[0]
    }
    return this.#active as FieldKey
  }

  #keysFor(id: string): FieldKey[] {
    const { byId } = this.#keys as Keys
    const named = byId.get(id)
    // A former `secret` may stand in `keys` under any id, and only the right key passes authentication.
    const masters = named ? [named] : id === SECRET_ID ? [...byId.values()] : []
    if (masters.length === 0) throw isKeyId(id) ? unknownKey(this.#label, id) : decryptionFailed(this.#label)
    const derived =
      this.#byId.get(id) ?? masters.map((master) => fieldKey(deriveKey(master, 'value', this.#path), id, this.#path))
    this.#byId.set(id, derived)
    return derived
  }

  #underOtherKey(bytes: Uint8Array, bound: Uint8Array | undefined): Buffer | undefined {
    if (!hasMagic(bytes)) return undefined
    if (bytes[2] !== VERSION) throw unknownVersion(this.#label)
    for (const key of this.#keysFor(keyIdOf(bytes))) {
      const plain = decrypt(key, bytes, bound)
      if (plain) return plain
    }
    return undefined
  }

  isActive(envelope: Uint8Array): boolean {
    return hasHeader(envelope, this.#activeKey())
  }

  seal(value: unknown, bound?: Uint8Array): Buffer {
    const plain =
      typeof value === 'string'
        ? `\x01${value}`
        : Buffer.concat([BSON, this.#target.bson.serialize({ v: value }, { ignoreUndefined: true })])
    return encrypt(this.#activeKey(), plain, bound)
  }

  #parse(plain: Buffer, operation: Operation | undefined): unknown {
    return plain[0] === TEXT ? plain.toString('utf8', 1) : this.#target.deserialize(plain.subarray(1), operation).v
  }

  /** As `open`, but a failure gives undefined, and is not counted in `hasFailed`. */
  tryOpen(envelope: Uint8Array, bound?: Uint8Array, operation?: Operation): { value: unknown } | undefined {
    try {
      this.#activeKey()
      const plain = this.#underOtherKey(envelope, bound)
      return plain && { value: this.#parse(plain, operation) }
    } catch {
      return undefined
    }
  }

  /** The value as the driver would read it for the operation, or in exact form if there is none. */
  open(envelope: Uint8Array, bound?: Uint8Array, operation?: Operation): unknown {
    const active = this.#activeKey()
    let plain: Buffer | undefined
    try {
      plain = hasHeader(envelope, active) ? decrypt(active, envelope, bound) : this.#underOtherKey(envelope, bound)
    } finally {
      this.hasFailed ||= !plain
    }
    if (!plain) throw decryptionFailed(this.#label)
    return this.#parse(plain, operation)
  }
}
