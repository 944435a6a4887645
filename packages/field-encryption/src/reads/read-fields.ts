import { mapChildren, type Operation } from '@goosetrail/core/kit'
import type { Field } from '../fields/field.js'
import { assign, mapHolders, type Tree } from '../fields/field-tree.js'
import { oldValueIn } from '../fields/markers.js'
import type { SealedField } from '../fields/sealed-field.js'
import { envelopeOf } from '../format/stored-value.js'
import type { Trims } from './projection.js'

function readMoved(value: unknown, leaf: Tree, operation: Operation | undefined): unknown {
  if (Array.isArray(value)) return mapChildren(value, (element) => readMoved(element, leaf, operation))
  if (leaf.moved === 'mixed' && !envelopeOf(value)) return value
  return (leaf.field as SealedField).restore(value, operation)
}

/** A stored value with its fields in plain form. */
export function readFields(value: unknown, tree: Tree, operation?: Operation, trims?: Trims): unknown {
  return mapHolders(value, tree, (copy, leaf, key) => {
    const field = leaf.field as Field
    if (!leaf.moved || (key === field.markers.name && oldValueIn(copy, field.markers))) field.read(copy, operation)
    else if (copy[key] !== undefined) copy[key] = readMoved(copy[key], leaf, operation)
    const trim = trims?.get(field.path)
    if (trim) assign(copy, { [key]: trim(copy[key]) })
  })
}
