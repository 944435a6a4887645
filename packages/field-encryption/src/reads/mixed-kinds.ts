import type { Operation } from '@goosetrail/core/kit'
import { sharedPath } from '../errors.js'
import type { Family } from '../fields/family.js'
import type { Field } from '../fields/field.js'
import { isEmpty, labelOf, mapFields, type Tree } from '../fields/field-tree.js'
import { SealedField } from '../fields/sealed-field.js'
import type { Vault } from '../fields/vault.js'
import { stepsOf } from '../updates/steps.js'
import { askingOf, encodeFilter } from './filter.js'
import { encodePipeline } from './pipeline.js'

// What a discriminator's own fields need where an operation also meets other kinds of document.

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

/** Throws if the operation has a condition on a path that the kinds store in different forms, as no one form fits all. */
export function checkConditions(
  { target, hidden }: Vault,
  family: Family,
  operation: Exclude<Operation, { kind: 'insert' }>,
): void {
  const tree = mapFields(hidden, (leaf, field) =>
    family.shares(field) ? { ...leaf, field: refusing(field) } : undefined,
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

/** Opens a value under the keys of whichever sibling wrote it. Only the right key passes authentication. */
function anyKind(field: SealedField, family: Family): Field {
  function restore(stored: unknown, operation?: Operation): unknown {
    const opener = family.namesakes(field).find((other) => other.opens(stored))
    return (opener ?? field).restore(stored, operation)
  }
  return standIn(field, { restore, read: field.read.bind(field) })
}

const untouched = (field: Field) => standIn(field, { restore: (stored) => stored, read() {} })

/** The tree to read a result with. One from a pipeline, or without the discriminator key, may hold any kind's values. */
export function treeFor(vault: Vault, family: Family, result: unknown, tree: Tree, operation?: Operation): Tree {
  const isOwnCall = operation?.source.model === vault.target.model
  const owned = isOwnCall || family.owns(result)
  if (operation?.kind !== 'aggregate') {
    if (owned) return tree
    // A projection that was widened for this kind must still be applied to the others.
    if (owned === false) return mapFields(tree, (leaf, field) => ({ ...leaf, field: untouched(field) }))
  }
  return mapFields(tree, (leaf, field) =>
    field instanceof SealedField && (!owned || family.shares(field))
      ? { ...leaf, field: anyKind(field, family), moved: 'mixed' }
      : leaf,
  )
}
