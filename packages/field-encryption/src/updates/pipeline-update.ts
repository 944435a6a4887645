import { type Doc, mapChildren } from '@goosetrail/core/kit'
import { unsupported } from '../errors.js'
import { isEmpty, labelOf, locate, markedBy, type Tree } from '../fields/field-tree.js'
import { follow } from '../reads/expression.js'
import { dotted, isFlag, project, unset } from '../reads/reshape.js'

const refusal = (tree: Tree) =>
  unsupported(labelOf(tree), 'be set or read by an update pipeline', 'Use update operators, such as $set.')

/** A pipeline may keep or remove encrypted fields. It cannot make a value for one, or make use of one. */
export function encodePipelineUpdate(pipeline: Doc[], tree: Tree): Doc[] {
  const encodeStage = (specification: unknown, name: string | number) => {
    if (name === '$unset') return unset(specification, { tree })[0]
    if (name !== '$set' && name !== '$addFields' && name !== '$project') throw refusal(tree)
    for (const [path, value] of dotted(specification as Doc)) {
      if (name === '$project' && isFlag(value)) continue
      const touched = (locate(tree, path) ?? markedBy(tree, path))?.tree ?? follow(value, { tree })
      if (!isEmpty(touched)) throw refusal(touched)
    }
    return name === '$project' ? project(specification as Doc, { tree })[0] : specification
  }
  return mapChildren(pipeline, (stage) => mapChildren(stage, encodeStage)) as Doc[]
}
