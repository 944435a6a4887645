import { asDocument } from '@goosetrail/core/internal'
import { type Doc, isDoc } from '@goosetrail/core/kit'
import { IN_APPLICATION, unsupported } from '../errors.js'
import { EMPTY, fieldsOf, isEmpty, labelOf, type Tree, withSubtree } from '../fields/field-tree.js'
import type { SealedField } from '../fields/sealed-field.js'

// The server can carry ciphertext about, and cannot compute with it. This follows where an expression takes it.

export type Variables = ReadonlyMap<string, Tree>

export interface Scope {
  readonly tree: Tree
  readonly variables?: Variables | undefined
}

const computed = (tree: Tree, by: string) => unsupported(labelOf(tree), `be used in ${by}`, IN_APPLICATION)

/** Where the fields are in a value that may come from either side. */
export function union(a: Tree, b: Tree): Tree {
  if (a.field || b.field) {
    const [leaf, other] = a.field ? [a, b] : [b, a]
    if (other.children.size > 0 || (other.field && other.field !== leaf.field))
      throw unsupported(labelOf(leaf), `share one place with ${labelOf(other)}`, 'Give each a field of its own.')
    return other.field && other.moved === leaf.moved ? leaf : { ...leaf, moved: 'mixed' }
  }
  const keys = new Set([...a.children.keys(), ...b.children.keys()])
  const child = (key: string): [string, Tree] => [
    key,
    union(a.children.get(key) ?? EMPTY, b.children.get(key) ?? EMPTY),
  ]
  return { children: new Map([...keys].map(child)) }
}

function reference(text: string, { tree, variables }: Scope): Tree {
  const [name = '', ...keys] = (text.startsWith('$$') ? text.slice(2) : `ROOT.${text.slice(1)}`).split('.')
  let found = name === 'ROOT' || name === 'CURRENT' ? tree : (variables?.get(name) ?? EMPTY)
  for (const key of keys) {
    if (found.field) throw computed(found, 'an expression that reaches inside it')
    found = found.children.get(key) ?? found.children.get('$*') ?? EMPTY
  }
  if (!found.field || found.moved) return found
  if (found.field.exposed) return EMPTY
  // An old value cannot be read once it is parted from its markers.
  if ((found.field as SealedField).options.legacy) throw computed(found, 'an expression while `legacy` is set')
  return { ...found, moved: 'alone' }
}

/** A scope with more variables, each given by an expression. */
export function binding(scope: Scope, expressions: unknown): Scope {
  const bound = Object.entries(expressions ?? {}).map(([name, value]) => [name, follow(value, scope)] as const)
  return { ...scope, variables: new Map([...(scope.variables ?? []), ...bound]) }
}

export function checkPlain(expression: unknown, scope: Scope, by = 'an expression'): void {
  const tree = follow(expression, scope)
  if (fieldsOf(tree).some(({ exposed }) => !exposed)) throw computed(tree, by)
}

function operate(operator: string, operand: unknown, scope: Scope): Tree {
  const list = Array.isArray(operand) ? operand : [operand]
  const named = Object(operand) as Doc
  /** The result holds values of `carried`, chosen by `plain`. */
  const carry = (carried: unknown[], plain: unknown, within = scope) => {
    checkPlain(plain, within, operator)
    const trees = carried.filter((each) => each !== '$$REMOVE').map((each) => follow(each, within))
    return trees.length > 0 ? trees.reduce(union) : EMPTY
  }
  /** For operators that look at the value itself: fine for a subdocument, wrong for a ciphertext. */
  const whole = (tree: Tree) => {
    if (tree.field) throw computed(tree, operator)
    return tree
  }
  const element = () => binding(scope, { [String(named.as ?? 'this')]: named.input })

  switch (operator) {
    case '$literal':
    case '$bsonSize':
      return EMPTY
    case '$size':
    case '$isArray':
    case '$type':
      whole(follow(list[0], scope))
      return EMPTY
    // On an encrypted array these fail at the server, as it is no array there.
    case '$push':
    case '$first':
    case '$last':
    case '$reverseArray':
    case '$concatArrays':
      return carry(list, null)
    case '$arrayElemAt':
    case '$slice':
      return carry([list[0]], list.slice(1))
    case '$firstN':
    case '$lastN':
      return carry([named.input], named.n)
    case '$top':
    case '$bottom':
    case '$topN':
    case '$bottomN':
      return carry([named.output], [named.n, ...Object.keys(asDocument(named.sortBy) ?? {}).map((path) => `$${path}`)])
    case '$ifNull':
    case '$mergeObjects':
      return whole(carry(list, null))
    case '$cond':
      return Array.isArray(operand) ? carry(list.slice(1), list[0]) : carry([named.then, named.else], named.if)
    case '$switch': {
      const branches = (named.branches ?? []) as Doc[]
      const cases = branches.map((branch) => branch.case)
      return carry([...branches.map((branch) => branch.then), named.default], cases)
    }
    case '$filter':
      return carry([named.input], [named.cond, named.limit], element())
    case '$map':
      return follow(named.in, element())
    case '$let':
      return follow(named.in, binding(scope, named.vars))
    case '$getField':
      if (typeof operand === 'string') return reference(`$${operand}`, scope)
      return carry([`$$input.${named.field}`], named.field, binding(scope, { input: named.input ?? '$$ROOT' }))
    default:
      return carry([], operand)
  }
}

/** Where an expression's result has encrypted values. Throws if it would compute with one. */
export function follow(expression: unknown, scope: Scope): Tree {
  if (typeof expression === 'string') return expression.startsWith('$') ? reference(expression, scope) : EMPTY
  if (Array.isArray(expression)) {
    const trees = expression.map((each) => follow(each, scope))
    return trees.every(isEmpty) ? EMPTY : trees.reduce(union)
  }
  if (!isDoc(expression)) return EMPTY
  const entries = Object.entries(expression)
  const [operator, operand] = entries.find(([key]) => key.startsWith('$')) ?? []
  if (operator) return operate(operator, operand, scope)
  return entries.reduce((tree, [key, value]) => withSubtree(tree, key.split('.'), follow(value, scope)), EMPTY)
}
