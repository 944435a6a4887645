import type { Change, PathMatcher } from '@goosetrail/core'
import { isDoc, mapChildren, type Path, type Target, valueAt } from '@goosetrail/core/kit'
import type { FieldValue } from '../changes/field-changes.js'
import { jsonForm, valueToString } from './text.js'

export const REDACTED = '[redacted]'

/** Where a row holds a ciphertext, and the path of the document that it was sealed for. */
export interface Sealed {
  readonly at: Path
  readonly path: Path
}

export interface MaskRules {
  readonly target: Pick<Target, 'hasSecrets' | 'isSecret' | 'seal'>
  readonly redact: PathMatcher
}

/** For values that go to no collection, or belong to no model. */
export const NO_SECRETS: MaskRules['target'] = { hasSecrets: false, isSecret: () => false, seal: (value) => value }

/** Whether the value at this path must not show, so that a diff may not look inside it. */
export const isHidden = ({ target, redact }: MaskRules, path: Path): boolean => redact(path) || target.isSecret(path)

/** A document before and after a write, without its `trail: false` fields. Rows are made from nothing else. */
export const recordedStates = ({ unrecorded }: Target, { before, after }: Change['exact']): Change['exact'] => ({
  before: unrecorded.map(before, () => undefined),
  after: unrecorded.map(after, () => undefined),
})

/** Redacts and seals a document's values on their way into a row. It notes where it sealed, so each row needs its own. */
export class Mask {
  readonly #rules: MaskRules
  readonly #sealed: Sealed[] = []

  constructor(rules: MaskRules) {
    this.#rules = rules
  }

  /** The row's `__sealed` field, if it needs one. */
  get fields(): { __sealed?: Sealed[] } | undefined {
    return this.#sealed.length > 0 ? { __sealed: this.#sealed } : undefined
  }

  /** A value with its redacted parts replaced and its secrets sealed. `at` is where the row will hold it. */
  value({ value, path }: FieldValue, at: Path): unknown {
    return this.#seal(this.#redact(value, path), path, at)
  }

  /** The same, as text. */
  text({ value, path }: FieldValue, at: Path): string | null | undefined {
    const shown = this.#redact(value, path)
    const looksInside = (isDoc(shown) || Array.isArray(shown)) && !this.#rules.target.isSecret(path)
    if (looksInside) return JSON.stringify(this.#seal(jsonForm(shown), path, at))
    return this.#seal(valueToString(shown), path, at) as string | null | undefined
  }

  #redact(value: unknown, path: Path): unknown {
    return this.#rules.redact.map<unknown>(value, () => REDACTED, path)
  }

  #seal(value: unknown, path: Path, at: Path): unknown {
    const { target } = this.#rules
    return value === undefined || !target.hasSecrets ? value : this.#note(value, target.seal(value, path), path, at)
  }

  #note(plain: unknown, stored: unknown, path: Path, at: Path): unknown {
    if (Object.is(plain, stored) || plain === REDACTED) return plain
    if (!this.#rules.target.isSecret(path)) {
      return mapChildren(stored, (child, key) => this.#note(valueAt(plain, [key]), child, [...path, key], [...at, key]))
    }
    this.#sealed.push({ at, path })
    return stored
  }
}
