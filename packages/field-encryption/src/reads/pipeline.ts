import { asDocument } from '@goosetrail/core/internal'
import { type Doc, isDoc, mapChildren } from '@goosetrail/core/kit'
import { IN_APPLICATION, unsupported } from '../errors.js'
import type { FilterContext } from '../fields/field.js'
import { EMPTY, labelOf, locate, type Tree, withSubtree } from '../fields/field-tree.js'
import { binding, checkPlain, follow, type Scope, union } from './expression.js'
import { encodeFilter } from './filter.js'
import { addFields, checkOutside, project, put, type Reshaped, unset } from './reshape.js'

/** The collection whose fields are being followed. */
export interface SourceCollection {
  readonly name: string
  readonly tree: Tree
  readonly context: FilterContext
}

/** Throws if one of these paths is at, inside or above an encrypted field. */
export function checkUnencrypted(tree: Tree, paths: readonly unknown[], use: string): void {
  for (const path of paths) {
    const location = typeof path === 'string' ? locate(tree, path) : undefined
    if (location) throw unsupported(labelOf(location.tree), use, IN_APPLICATION)
  }
}

function join(name: string, given: Doc, scope: Scope, collection: SourceCollection): Reshaped {
  const foreign = (given.from ?? given.coll) === collection.name ? collection.tree : EMPTY
  checkUnencrypted(scope.tree, [given.localField], 'be joined on')
  checkUnencrypted(foreign, [given.foreignField, given.connectFromField, given.connectToField], 'be joined on')
  checkPlain(given.startWith, scope, name)
  const inner = { ...binding(scope, given.let), tree: foreign }
  const [pipeline, found] = encodePipeline((given.pipeline ?? []) as Doc[], inner, collection)
  const encoded = mapChildren(given, (value, key) => {
    if (key === 'restrictSearchWithMatch') return encodeFilter(value as Doc, foreign, collection.context)
    return key === 'pipeline' ? pipeline : value
  })
  return [encoded, name === '$unionWith' ? union(scope.tree, found) : put(scope.tree, String(given.as), found)]
}

function encodeStage(name: string, specification: unknown, scope: Scope, collection: SourceCollection): Reshaped {
  const { tree } = scope
  const given = Object(specification) as Doc
  switch (name) {
    case '$match':
      return [encodeFilter(given, tree, collection.context, scope.variables), tree]
    case '$geoNear':
      checkUnencrypted(tree, [given.key], 'be searched by distance')
      return [
        given.query ? { ...given, query: encodeFilter(given.query as Doc, tree, collection.context) } : given,
        tree,
      ]
    case '$addFields':
    case '$set':
      return addFields(given, scope)
    case '$project':
      return project(given, scope)
    case '$unset':
      return unset(specification, scope)
    case '$replaceRoot':
    case '$replaceWith': {
      const root = follow(name === '$replaceRoot' ? given.newRoot : specification, scope)
      if (root.field) throw unsupported(root.field.label, `be used in ${name}`, IN_APPLICATION)
      return [specification, root]
    }
    case '$group':
      checkPlain(given._id, scope, "a group's key")
      return [specification, follow(given, scope)]
    case '$bucket':
    case '$bucketAuto':
    case '$sortByCount':
      checkPlain(name === '$sortByCount' ? specification : given.groupBy, scope, "a group's key")
      return [specification, follow(given.output, scope)]
    case '$unwind': {
      const path = String(isDoc(specification) ? given.path : specification).slice(1)
      checkOutside(tree, path)
      const { field } = locate(tree, path)?.tree ?? EMPTY
      if (field) throw unsupported(field.label, 'be unwound', IN_APPLICATION)
      return [specification, tree]
    }
    case '$lookup':
    case '$graphLookup':
    case '$unionWith':
      return join(name, isDoc(specification) ? given : { coll: specification }, scope, collection)
    case '$facet': {
      let output = EMPTY
      const branches = mapChildren(given, (branch, key) => {
        const [pipeline, found] = encodePipeline(branch as Doc[], scope, collection)
        output = withSubtree(output, [String(key)], found)
        return pipeline
      })
      return [branches, output]
    }
    case '$count':
      return [specification, EMPTY]
    case '$out':
    case '$merge':
      return [specification, tree]
    default: {
      const sorted = name === '$sort' ? specification : given.sortBy
      checkUnencrypted(tree, Object.keys(asDocument(sorted) ?? {}), 'be sorted by')
      if (name === '$sort') return [specification, tree]
      const filled = name === '$fill' ? Object.keys(given.output ?? {}) : []
      checkUnencrypted(tree, [given.field, given.partitionByFields, filled].flat(), `be used in ${name}`)
      checkPlain(specification, scope, name)
      return [specification, tree]
    }
  }
}

/** A pipeline for stored documents, and where the fields are in its output. Throws if it would compute with one. */
export function encodePipeline(pipeline: readonly Doc[], input: Scope, collection: SourceCollection): [Doc[], Tree] {
  let { tree } = input
  const encoded = mapChildren(pipeline, (stage) =>
    mapChildren(stage, (specification, name) => {
      const [stored, output] = encodeStage(String(name), specification, { ...input, tree }, collection)
      tree = output
      return stored
    }),
  )
  return [encoded as Doc[], tree]
}
