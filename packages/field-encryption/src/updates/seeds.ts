import type { Doc, Target } from '@goosetrail/core/kit'
import { locate, type Tree } from '../fields/field-tree.js'
import { searchText } from '../format/blind-index.js'
import { conditionsOf, equalitiesOf, isNegative } from '../reads/conditions.js'
import type { Step } from './steps.js'

/** What an upsert's new document takes from the equalities in its filter, each as a step. */
export function seedsOf(filter: Doc, tree: Tree, target: Target): Step[] {
  const seeds = new Map<string, Step>()
  for (const [path, condition] of conditionsOf(filter)) {
    if (path.startsWith('$')) continue
    const location = locate(tree, path)
    for (const [operator, given] of equalitiesOf(condition) ?? []) {
      const values = given.map((value) => target.exactForm(value) ?? null)
      if (isNegative(operator) || new Set(values.map(searchText)).size !== 1) continue
      const [operand] = values
      seeds.set(path, {
        operator: '$setOnInsert',
        path,
        operand,
        location,
        holder: location?.tree.field?.seed(operand),
      })
    }
  }
  return [...seeds.values()]
}
