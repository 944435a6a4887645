import { type AnyModel, discriminatorFilter } from '@goosetrail/core'
import { equal, valueAt } from '@goosetrail/core/kit'
import type { Field } from './field.js'
import { placeOf } from './field-tree.js'
import { SealedField } from './sealed-field.js'
import { type Vault, vaults } from './vault.js'

/** A discriminator among its base and siblings. They are asked each time, as a sibling may be compiled later. */
export class Family {
  readonly key: string
  readonly #value: unknown
  readonly #model: AnyModel

  private constructor(model: AnyModel, key: string, value: unknown) {
    this.#model = model
    this.key = key
    this.#value = value
  }

  /** Undefined unless the model is a discriminator. */
  static of(model: AnyModel): Family | undefined {
    const [key, condition] = Object.entries(discriminatorFilter(model) ?? {})[0] ?? []
    return key === undefined ? undefined : new Family(model, key, valueAt(condition, ['$eq']))
  }

  get #base(): AnyModel | undefined {
    return this.#model.db.models[this.#model.baseModelName ?? '']
  }

  /** Whether a document is of this discriminator. Undefined if it does not say. */
  owns(document: unknown): boolean | undefined {
    const kind = valueAt(document, [this.key])
    return kind === undefined ? undefined : equal(kind, this.#value)
  }

  /** Whether the base or a sibling has a field's path too, and so stores it in another form. */
  shares({ path }: Field): boolean {
    const schema = this.#base?.schema
    if (!schema) return false
    // The schemas, as a sibling need not be compiled on this connection.
    const siblings = Object.values(schema.discriminators ?? {}).filter(
      (sibling) => !equal(Object(sibling).discriminatorMapping?.value, this.#value),
    )
    const top = path.split('.', 1)[0] as string
    return [schema, ...siblings].some((other) => other.pathType(top) !== 'adhocOrUndefined')
  }

  /** The siblings' fields at the same path. */
  namesakes(field: Field): SealedField[] {
    return Object.values(this.#base?.discriminators ?? {})
      .flatMap((sibling): Vault | [] => vaults.get(sibling) ?? [])
      .map(({ tree }) => placeOf(tree, field.path)?.tree.field)
      .filter((other): other is SealedField => other instanceof SealedField && other !== field)
      .filter(({ path }) => path === field.path)
  }
}
