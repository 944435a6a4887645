import { decrypt, encrypt, encryptAes256Ctr } from './functions.js'
import { fieldEncryption } from './plugin.js'

export type { LegacyOptions } from './options.js'
export { decrypt, encrypt, encryptAes256Ctr, fieldEncryption }

// The old package was CommonJS, so a default import gave all of its exports.
export default { fieldEncryption, encrypt, decrypt, encryptAes256Ctr }
