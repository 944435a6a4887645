import { type AnyModel, discriminatorFilter } from '@goosetrail/core'
import { type Doc, fingerprint, valueAt } from '@goosetrail/core/kit'

/** A value for each of some discriminators of one base model. */
export class ByDiscriminator<Value> {
  #key = ''
  readonly #values = new Map<string, Value>()

  #identify(model: AnyModel): string {
    const [entry] = Object.entries(discriminatorFilter(model) ?? {})
    if (entry) this.#key = entry[0]
    return entry ? fingerprint((entry[1] as Doc).$eq) : ''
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
