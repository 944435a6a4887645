import { type Keyring, type Keys, LEGACY_ID } from '../keys/keyring.js'
import { KeyWarnings } from '../keys/weak-keys.js'
import { type LegacyOptions, secretOf } from './options.js'

/** Rows are sealed in Goosetrail's own format, which keeps types. The main entry opens them under `legacy`. */
export function legacyKeyring(options: LegacyOptions): Keyring {
  let keys: Keys | undefined
  const warnings = new KeyWarnings()
  function current(): Keys {
    const legacySecret = secretOf(options)
    if (keys?.legacySecret === legacySecret) return keys
    if (!keys) warnings.judge([['`secret`', legacySecret]])
    keys = { byId: new Map([[LEGACY_ID, legacySecret]]), activeId: LEGACY_ID, legacySecret }
    return keys
  }
  if (typeof options.secret === 'string') current()
  return { ready: () => undefined, keys: current, onWeakKey: warnings.listen }
}
