import { decryptionFailed } from '../errors.js'
import { decryptOld, encryptCbc, encryptCtr, type SaltGenerator } from '../format/old-formats.js'

/** The CTR format of releases up to 1.2.1. */
export const encryptAes256Ctr = (text: string, secret: string): string => encryptCtr(text, secret)

/** With a salt generator, CBC under a derived key of 32 characters. Without one, CTR under the secret itself. */
export const encrypt = (text: string, secret: string, saltGenerator?: SaltGenerator): string =>
  saltGenerator ? encryptCbc(text, secret, saltGenerator) : encryptCtr(text, secret)

/** The reverse of `encrypt`, with the same second argument. A failure gives `''`, unless it is to be notified. */
export function decrypt(text: string, secret: string, options: { notifyDecryptFails?: boolean } = {}): string {
  const plain = decryptOld(text, secret, secret)
  if (plain === undefined && options.notifyDecryptFails) throw decryptionFailed('The text')
  return plain ?? ''
}
