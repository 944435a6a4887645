import type { AnyModel, ModelTarget } from '@goosetrail/core'
import { asDocument } from '@goosetrail/core/internal'
import type { Doc, Operation, Read, Source } from '@goosetrail/core/kit'
import { collated, inDocument } from './errors.js'
import type { EncryptedModel } from './fields/encrypted-model.js'
import { EMPTY, isEmpty, labelOf, locate, type Tree, writeFields } from './fields/field-tree.js'
import { indexKeys } from './fields/indexes.js'
import { contextOf, encodeFilter } from './reads/filter.js'
import { checkConditions, treeFor } from './reads/mixed-discriminators.js'
import { checkUnencrypted, encodePipeline } from './reads/pipeline.js'
import { encodeProjection, type Trims } from './reads/projection.js'
import { readFields } from './reads/read-fields.js'
import { encodeUpdate, filterForServer } from './updates/encode-update.js'

type Aggregation = Extract<Read, { kind: 'aggregate' }>
type Filtered = Exclude<Operation, { kind: 'insert' | 'aggregate' }>

/** The encrypted models that each aggregate reads. Each decrypts its own values, one after another. */
const joinedModels = new WeakMap<Source, Set<EncryptedModel>>()

/** Throws if a result still holds the ciphertext of a field that has left `fields`. */
export function checkResult(encrypted: EncryptedModel, result: unknown, operation: Operation | undefined): void {
  if (operation?.kind === 'aggregate')
    encrypted.checkDecrypted(result, { pipeline: operation.pipeline }, joinedModels.get(operation.source))
  else if (operation?.kind !== 'distinct') encrypted.checkDecrypted(result)
  else for (const value of result as unknown[]) encrypted.checkDecrypted(value, { at: operation.field?.split('.') })
}

/** Whether the application gets documents from this operation, as opposed to plain objects. */
function hydrates({ source, method }: Operation): boolean {
  const query = source.query as { mongooseOptions?(): Doc } | undefined
  return !source.model || (method !== 'distinct' && !query?.mongooseOptions?.().lean)
}

function sortKeys(sort: unknown): unknown[] {
  const keys = asDocument(sort)
  return keys ? Object.keys(keys) : [sort].flat(2).flatMap((each) => (asDocument(each) ? sortKeys(each) : each))
}

/** Takes one model's operations to their stored form, and their results back. */
export class Codec {
  readonly #encrypted: EncryptedModel
  /** What `encode` works out and `decode` needs, by the `source` of the call. */
  readonly #outputs = new WeakMap<Source, Tree>()
  readonly #trims = new WeakMap<Source, Trims>()

  constructor(encrypted: EncryptedModel) {
    this.#encrypted = encrypted
  }

  #shown(operation: Operation): Tree {
    return hydrates(operation) ? this.#encrypted.tree : this.#encrypted.hidden
  }

  #withHint(options: Operation['options']): Operation['options'] {
    const hint = asDocument(options.hint)
    const keys = hint && indexKeys(this.#encrypted.indexed, hint)
    // A Map is kept where it can be, as only it keeps the order of integer keys.
    return keys && Object.keys(keys).some((key) => !Object.hasOwn(hint, key)) ? { ...options, hint: keys } : options
  }

  #options(operation: Filtered): Filtered['options'] {
    const { hidden } = this.#encrypted
    const options = this.#withHint(operation.options)
    if (options.sort) checkUnencrypted(hidden, sortKeys(options.sort), 'be sorted by')
    if (options.min || options.max)
      checkUnencrypted(hidden, [options.min, options.max].flatMap(sortKeys), 'bound an index')
    const listed =
      operation.method === 'distinct' && contextOf(options).collated && locate(hidden, String(Object(operation).field))
    if (listed) throw collated(labelOf(listed.tree))
    if (!options.projection) return options
    const [projection, trims] = encodeProjection(options.projection, this.#shown(operation), options)
    if (trims.size > 0) this.#trims.set(operation.source, trims)
    return { ...options, projection }
  }

  /** `input` is where the fields are in the documents that the pipeline starts from. */
  pipeline({ pipeline, options, source }: Aggregation, input: Tree): readonly Doc[] {
    const { target, hidden: tree } = this.#encrypted
    joinedModels.set(source, (joinedModels.get(source) ?? new Set<EncryptedModel>()).add(this.#encrypted))
    if (isEmpty(tree)) return pipeline
    const collection = { name: target.raw.collectionName, tree, context: contextOf(options) }
    const [encoded, output] = encodePipeline(pipeline, { tree: input }, collection)
    this.#outputs.set(source, output)
    return encoded
  }

  encode(operation: Operation): Operation | undefined {
    const { tree, hidden } = this.#encrypted
    const write = (document: Doc) => writeFields(document, tree, operation.source.document) as Doc
    if (operation.kind === 'insert') return { ...operation, document: write(operation.document) }
    this.#encrypted.checkListed(operation.kind === 'aggregate' ? operation.pipeline[0]?.$match : operation.filter)
    if (operation.mixed) checkConditions(this.#encrypted, operation)
    if (operation.kind === 'aggregate') {
      // A joined pipeline has been encoded as part of the one that joins it.
      if (operation.joined) return undefined
      return { ...operation, options: this.#withHint(operation.options), pipeline: this.pipeline(operation, hidden) }
    }
    const given = operation.kind === 'update' ? filterForServer(operation, tree) : operation.filter
    const filter = encodeFilter(given, tree, contextOf(operation.options))
    const options = this.#options(operation)
    if (operation.kind === 'replace') return { ...operation, filter, options, document: write(operation.document) }
    if (operation.kind !== 'update') return { ...operation, filter, options }
    return Object.assign({}, operation, { filter }, encodeUpdate(this.#encrypted, { ...operation, options }))
  }

  decode(result: unknown, operation: Operation | undefined): unknown {
    const read = (tree: Tree, trims?: Trims) => {
      const fitted = this.#encrypted.discriminator ? treeFor(this.#encrypted, result, tree, operation) : tree
      try {
        return readFields(result, fitted, operation, trims)
      } catch (error) {
        // A pipeline's `_id` can be made from any value.
        throw operation?.kind === 'aggregate' ? error : inDocument(error, Object(result)._id)
      }
    }
    if (!operation) return read(this.#encrypted.tree)
    if (operation.kind === 'distinct') return result
    if (operation.kind === 'aggregate') {
      if (operation.joined && startsHere(operation, this.#encrypted.target)) return result
      return read(this.#outputs.get(operation.source) ?? EMPTY)
    }
    return read(this.#shown(operation), operation.options.projection && this.#trims.get(operation.source))
  }
}

/** True when a discriminator joins its own collection: its own stages have then seen the whole pipeline. */
export function startsHere({ source }: Aggregation, { model }: ModelTarget): boolean {
  const caller = source.model as AnyModel | undefined
  const isSibling = caller !== model && caller?.baseModelName && model.baseModelName
  return caller?.collection === model.collection && !isSibling
}
