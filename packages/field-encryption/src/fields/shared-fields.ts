import { discriminatorFilter } from '@goosetrail/core'
import { equal, type Operation, valueAt } from '@goosetrail/core/kit'
import { sharedPath } from '../errors.js'
import { askingOf, encodeFilter } from '../reads/filter.js'
import { encodePipeline } from '../reads/pipeline.js'
import { stepsOf } from '../updates/steps.js'
import type { Field } from './field.js'
import { isEmpty, labelOf, mapFields, type Tree } from './field-tree.js'
import { SealedField } from './sealed-field.js'
import type { Vault } from './vault.js'

/** A stand-in for a field, which lets a filter be searched for it. */
function refusing(field: Field): Field {
  const filter = () => {
    throw sharedPath(field.label)
  }
  return Object.create(field, { filter: { value: filter } })
}

const blindIndexOf = (leaf: Tree): Tree => ({ children: new Map([['i', leaf]]) })

/** The fields of a discriminator whose paths its base or a sibling has too, and stores in another form. */
export class SharedFields {
  readonly #vault: Vault
  /** Undefined unless the model is a discriminator. */
  readonly #key: string | undefined
  readonly #value: unknown

  constructor(vault: Vault) {
    this.#vault = vault
    const [key, condition] = Object.entries(discriminatorFilter(vault.target.model) ?? {})[0] ?? []
    this.#key = key
    this.#value = valueAt(condition, ['$eq'])
  }

  /** Asked each time, as a sibling may be compiled later. */
  #has({ path }: Field): boolean {
    const { model } = this.#vault.target
    const base = model.db.models[model.baseModelName ?? '']
    if (!base) return false
    // The schemas, as a sibling need not be compiled on this connection.
    const siblings = Object.values(base.schema.discriminators ?? {}).filter(
      (schema) => !equal(Object(schema).discriminatorMapping?.value, this.#value),
    )
    const top = path.split('.', 1)[0] as string
    return [base.schema, ...siblings].some((schema) => schema.pathType(top) !== 'adhocOrUndefined')
  }

  /** Throws if an operation on several kinds of document has a condition on such a field, as no one form fits all. */
  check(operation: Exclude<Operation, { kind: 'insert' }>): void {
    if (!operation.mixed || !this.#key) return
    const { target, hidden } = this.#vault
    const tree = mapFields(hidden, (leaf, field) =>
      this.#has(field) ? { ...leaf, field: refusing(field) } : undefined,
    )
    if (isEmpty(tree)) return
    const asking = askingOf(operation.options)
    if (operation.kind === 'aggregate') {
      // The pipeline that joins this one has encoded its conditions, which now name a part of the field.
      const input = operation.joined ? mapFields(tree, blindIndexOf) : tree
      encodePipeline(operation.pipeline, { tree: input }, { collection: target.raw.collectionName, tree, asking })
      return
    }
    encodeFilter(operation.filter, tree, asking)
    if (operation.kind !== 'update' || Array.isArray(operation.update) || !operation.options.arrayFilters) return
    const place = stepsOf(operation.update, tree).find(({ place }) => place)?.place
    if (place) throw sharedPath(labelOf(place.tree))
  }

  /** The tree for a result. One from a pipeline, or without the discriminator key, may hold another's plain value. */
  treeFor(result: unknown, tree: Tree, operation: Operation | undefined): Tree {
    if (!this.#key || operation?.source.model === this.#vault.target.model) return tree
    const kind = valueAt(result, [this.#key])
    if (operation?.kind !== 'aggregate' && kind !== undefined) return tree
    // Of another kind's document, only what it has joined can be this one's.
    const isOthers = kind !== undefined && !equal(kind, this.#value) && !Object(operation).joined
    const children = [...tree.children].filter(([key]) => !isOthers || !this.#vault.tree.children.has(key))
    return mapFields({ children: new Map(children) }, (leaf, field) =>
      field instanceof SealedField && this.#has(field) ? { ...leaf, moved: 'mixed' } : leaf,
    )
  }
}
