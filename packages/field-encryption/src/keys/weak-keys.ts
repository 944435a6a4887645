import type { Key } from './master-key.js'

const SHORTEST_PASSPHRASE = 16

/** What is wrong with a key that still works, to complete a sentence about it. It never quotes more than a stock text. */
function weaknessOf(key: Key): string | undefined {
  if (typeof key !== 'string') return key.every((byte) => byte === 0) ? 'is all zeros, as a wiped Buffer is' : undefined
  if (/^(undefined|null|\[object \w+\])$/.test(key))
    return `is the text '${key}', as when an environment variable is not set or a promise is not awaited`
  if (!key.isWellFormed() || key.includes('\ufffd')) return 'has lost bytes, as when a Buffer is read as text'
  return key.length < SHORTEST_PASSPHRASE
    ? `is short, and can be guessed: it has under ${SHORTEST_PASSPHRASE} characters`
    : undefined
}

export type Warn = (message: string) => void

/** Holds back warnings of weak keys until the keys are known. */
export class KeyWarnings {
  #messages: string[] | undefined
  readonly #waiting: Warn[] = []

  readonly listen = (warn: Warn): void => {
    if (!this.#messages) this.#waiting.push(warn)
    for (const message of this.#messages ?? []) warn(message)
  }

  /** Takes each key by the name that the options give it. */
  judge(keys: readonly (readonly [name: string, key: Key])[]): void {
    this.#messages = keys.flatMap(([name, key]) => {
      const weakness = weaknessOf(key)
      const advice = 'Use 32 random bytes or a long random passphrase, and rotate to it if data is stored.'
      return weakness ? `fieldEncryption: ${name} ${weakness}. ${advice}` : []
    })
    for (const warn of this.#waiting.splice(0)) this.listen(warn)
  }
}
