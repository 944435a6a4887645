import type { AnyModel } from '@goosetrail/core'
import { discriminatorOf } from '@goosetrail/core/internal'
import { fingerprint, valueAt } from '@goosetrail/core/kit'

/** A value for each of some discriminators of one base model. */
export class ByDiscriminator<Value> {
  #key = ''
  readonly #values = new Map<string, Value>()

  #identify(model: AnyModel): string {
    const own = discriminatorOf(model)
    if (own) this.#key = own.key
    return own ? fingerprint(own.value) : ''
  }

  set(model: AnyModel, value: Value): void {
    this.#values.set(this.#identify(model), value)
  }

  ofModel(model: AnyModel): Value | undefined {
    return this.#values.get(this.#identify(model))
  }

  ofDocument(document: unknown): Value | undefined {
    return this.#values.size === 0 ? undefined : this.#values.get(fingerprint(valueAt(document, [this.#key])))
  }

  get all(): Value[] {
    return [...this.#values.values()]
  }
}
