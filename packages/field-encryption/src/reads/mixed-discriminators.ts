import type { Operation } from '@goosetrail/core/kit'
import { sharedPath } from '../errors.js'
import type { EncryptedModel } from '../fields/encrypted-model.js'
import type { Field } from '../fields/field.js'
import { isEmpty, labelOf, mapFields, type Tree } from '../fields/field-tree.js'
import { SealedField } from '../fields/sealed-field.js'
import { stepsOf } from '../updates/steps.js'
import { contextOf, encodeFilter } from './filter.js'
import { encodePipeline } from './pipeline.js'

// What a discriminator's own fields need where an operation also meets the documents of its base or its siblings.

/** A field with some of its methods replaced. The others must not be called. */
const standIn = (field: Field, methods: Partial<SealedField>): Field => Object.assign(Object.create(field), methods)

function refusing(field: Field): Field {
  return standIn(field, {
    filter() {
      throw sharedPath(field.label)
    },
  })
}

const blindIndexOf = (leaf: Tree): Tree => ({ children: new Map([['i', leaf]]) })

/** Throws if the operation has a condition on a path that discriminators store in different forms. */
export function checkConditions(
  { target, hidden, discriminator }: EncryptedModel,
  operation: Exclude<Operation, { kind: 'insert' }>,
): void {
  const tree = mapFields(hidden, (leaf, field) =>
    discriminator?.shares(field.path) ? { ...leaf, field: refusing(field) } : undefined,
  )
  if (isEmpty(tree)) return
  const context = contextOf(operation.options)
  if (operation.kind === 'aggregate') {
    // The pipeline that joins this one has encoded its conditions, which now name a part of the field.
    const input = operation.joined ? mapFields(tree, blindIndexOf) : tree
    encodePipeline(operation.pipeline, { tree: input }, { name: target.raw.collectionName, tree, context })
    return
  }
  encodeFilter(operation.filter, tree, context)
  if (operation.kind !== 'update' || Array.isArray(operation.update) || !operation.options.arrayFilters) return
  const location = stepsOf(operation.update, tree).find(({ location }) => location)?.location
  if (location) throw sharedPath(labelOf(location.tree))
}

/** Opens a value under the keys of whichever sibling wrote it. Only the right key passes authentication. */
function underAnySibling(field: SealedField, { hierarchy }: EncryptedModel): Field {
  const siblings = hierarchy
    .flatMap(({ fields }) => fields)
    .filter((other) => other !== field && other.path === field.path)
  function restore(stored: unknown, operation?: Operation): unknown {
    for (const sibling of siblings) {
      const opened = sibling instanceof SealedField && sibling.tryDecrypt(stored, operation)
      if (opened) return opened.value
    }
    return field.restore(stored, operation)
  }
  return standIn(field, { restore, read: field.read.bind(field) })
}

const untouched = (field: Field) => standIn(field, { restore: (stored) => stored, read() {} })

/** Whose document a result is. One from a pipeline may hold any discriminator's values, whatever its own key says. */
type Ownership = 'own' | 'other' | 'unknown'

function fit(encrypted: EncryptedModel, tree: Tree, ownership: Ownership): Tree {
  return mapFields(tree, (leaf, field) => {
    // A projection that was widened for this discriminator must still be trimmed in the documents of others.
    if (ownership === 'other') return { ...leaf, field: untouched(field) }
    const isMixed =
      field instanceof SealedField && (ownership === 'unknown' || encrypted.discriminator?.shares(field.path))
    return isMixed ? { ...leaf, field: underAnySibling(field, encrypted), moved: 'mixed' } : leaf
  })
}

/** By operation, so that they are built once for all its results, and still see a sibling that is compiled later. */
const fitted = new WeakMap<object, Map<Tree, Partial<Record<Ownership, Tree>>>>()

/** The tree to read one of a discriminator's results with. */
export function treeFor(encrypted: EncryptedModel, result: unknown, tree: Tree, operation?: Operation): Tree {
  const owned = operation?.source.model === encrypted.target.model || encrypted.discriminator?.owns(result)
  const isPipeline = operation?.kind === 'aggregate'
  if (owned && !isPipeline) return tree
  const ownership = owned ? 'own' : owned === false && !isPipeline ? 'other' : 'unknown'
  if (!operation) return fit(encrypted, tree, ownership)
  const byTree = fitted.get(operation) ?? new Map()
  const trees = byTree.get(tree) ?? {}
  fitted.set(operation, byTree.set(tree, trees))
  trees[ownership] ??= fit(encrypted, tree, ownership)
  return trees[ownership]
}
