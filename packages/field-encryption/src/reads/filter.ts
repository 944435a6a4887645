import { type Doc, isDoc, mapChildren, setOwn } from '@goosetrail/core/kit'
import { IN_APPLICATION, unsupported } from '../errors.js'
import type { FilterContext } from '../fields/field.js'
import { fieldsOf, holdsField, isEmpty, labelOf, locate, type Tree } from '../fields/field-tree.js'
import { hasOperators } from './conditions.js'
import { checkPlain, type Variables } from './expression.js'

export const isCollated = ({ collation }: Readonly<Doc>): boolean => isDoc(collation) && collation.locale !== 'simple'

export const contextOf = (options: Readonly<Doc>): FilterContext => ({
  collated: isCollated(options),
  upsert: Boolean(options.upsert),
  optional: false,
})

/** A condition on an object or an array that has encrypted fields within it. */
function above(condition: unknown, tree: Tree, context: FilterContext): unknown {
  const checked = (operand: unknown) => {
    const fields = fieldsOf(tree)
    // Mongoose casts an object in a filter to a subdocument.
    const value = fields[0]?.target.exactForm(operand)
    if (!holdsField(value, tree) || fields.every(({ exposed }) => exposed && !context.upsert)) return operand
    throw unsupported(labelOf(tree), 'be compared as part of a larger value', 'Name each field by its dotted path.')
  }
  if (!hasOperators(condition)) return checked(condition)
  return mapChildren(condition, (operand, operator) => {
    if (operator === '$elemMatch') return encodeFilter(operand as Doc, tree, context)
    if (operator === '$not') return above(operand, tree, context)
    return operator === '$all' ? mapChildren(operand, (each) => above(each, tree, context)) : checked(operand)
  })
}

/** Code and schemas cannot be followed, so naming a field in one is enough to be refused. */
function checkUnnamed(operator: string, operand: unknown, tree: Tree): void {
  const words = new Set((typeof operand === 'function' ? String(operand) : JSON.stringify(operand))?.match(/[\w$]+/g))
  const named = fieldsOf(tree).find(({ markers, exposed }) => !exposed && words.has(markers.name))
  if (named) throw unsupported(named.label, `be used in ${operator}`, IN_APPLICATION)
}

/** The filter for stored documents that matches what this one would among plain ones. Throws if there is none. */
export function encodeFilter(filter: Doc, tree: Tree, context: FilterContext, variables?: Variables): Doc {
  if (!isDoc(filter) || (isEmpty(tree) && !variables)) return filter
  const clauses: Doc[] = []
  const rest = mapChildren(filter, (condition, name) => {
    const key = String(name)
    if (/^\$(and|or|nor)$/.test(key)) {
      const inner = { ...context, optional: context.optional || key !== '$and' }
      return mapChildren(condition, (clause) => encodeFilter(clause as Doc, tree, inner, variables))
    }
    if (key === '$expr') checkPlain(condition, { tree, variables })
    if (key === '$where' || key === '$jsonSchema') checkUnnamed(key, condition, tree)
    const location = key.startsWith('$') ? undefined : locate(tree, key)
    if (!location) return condition
    const { field, moved } = location.tree
    if (!field) return above(condition, location.tree, context)
    if (moved === 'mixed' || location.inside.length > 0) {
      if (field.exposed && !context.upsert) return condition
      throw unsupported(field.label, 'be filtered by a part of its value, or among other values', IN_APPLICATION)
    }
    clauses.push(field.filter(key, condition, context))
    // A filter may hold undefined, which would count as no change here.
    return clauses
  }) as Doc
  if (clauses.length === 0) return rest

  const encoded: Doc = {}
  for (const key of Object.keys(rest)) if (rest[key] !== clauses) setOwn(encoded, key, rest[key])
  for (const clause of clauses) {
    if (!Object.keys(clause).some((key) => Object.hasOwn(encoded, key))) Object.assign(encoded, clause)
    else encoded.$and = [...((encoded.$and ?? []) as Doc[]), clause]
  }
  return encoded
}
