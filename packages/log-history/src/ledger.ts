import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget, matchPaths } from '@goosetrail/core'
import { type Doc, fingerprint, type Path } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import type { LogSource } from './logs-of.js'
import { noteMongoose } from './manual/log-model.js'
import type { PluginOptions } from './options.js'
import { type Pruning, pruneRows } from './prune-rows.js'
import { findRows } from './reading/find-rows.js'
import { idForms } from './reading/id-forms.js'
import type { CheckedQuery, LogPage } from './reading/query.js'
import { type Reader, type Shelf, shareReader } from './reading/shelf.js'
import type { RowMaking } from './row.js'
import { entryOf, LAYOUT } from './row-entry.js'
import { rowPlaces } from './row-places.js'
import { INDEXED_FILTERS, namesFor, rowSchema } from './row-schema.js'
import { userPaths } from './row-user.js'
import { NAME } from './trail.js'
import { isHidden } from './values/mask.js'
import { openRow, rowVisitor } from './values/sealed.js'

/** The name that some documents' rows carry, and the collection that they go to. */
export interface Book {
  readonly name: string
  readonly side: Shelf['side']
}

/** One model's log collections, and all that is needed to write and read them. */
export class Ledger implements RowMaking, LogSource {
  readonly format = 'log-history'
  readonly target: ModelTarget
  readonly options: PluginOptions
  readonly redact: RowMaking['redact']
  readonly keyPath: Path
  readonly userPaths: readonly string[]
  readonly inlineFields = new Set<string>()
  readonly #connection: Connection
  readonly #own: Book
  /** The books of discriminators, by the fingerprint of their value. */
  readonly #variants = new Map<string, Book>()

  constructor(target: ModelTarget, options: PluginOptions, connection: Connection) {
    this.target = target
    this.options = options
    this.redact = matchPaths(options.redact ?? [])
    this.keyPath = (options.modelKeyId ?? '_id').split('.')
    this.userPaths = userPaths(options.userField)
    this.#connection = connection
    this.#own = this.#open(options.modelName ?? target.model.modelName)
  }

  readonly #read: Reader = async (row) => entryOf(await this.opened(row))

  #open(name: string): Book {
    const { target, options } = this
    const names = namesFor(name, options.singleCollection)
    const side = target.sideCollection({
      ...names,
      connection: this.#connection,
      schema: rowSchema(target.model.base, options.indexes ?? INDEXED_FILTERS),
      visit: rowVisitor(target, rowPlaces(options)),
      filter: options.singleCollection ? { model: name } : undefined,
    })
    shareReader(side, name, (row) => this.#read(row))
    noteMongoose(names.modelName, target.model.base)
    return { name, side }
  }

  attach(model: AnyModel): void {
    if (isHidden(this, this.keyPath)) {
      const message = `${model.modelName}.${this.keyPath.join('.')} is encrypted or redacted, so it cannot identify a document in the log. Choose another \`modelKeyId\`.`
      throw new GoosetrailError('INVALID_OPTION', message)
    }
    for (const { inline } of accessorsOf<LogSource>(model, NAME)) if (inline) this.inlineFields.add(inline)
    if (model === this.target.model || this.options.modelName) return
    this.#variants.set(fingerprint(mappingOf(model).value), this.#open(model.modelName))
  }

  bookOf(document: Doc): Book {
    if (this.#variants.size === 0) return this.#own
    return this.#variants.get(fingerprint(document[mappingOf(this.target.model).key])) ?? this.#own
  }

  /** Where the rows of a model's documents are. A base model's include those of its discriminators. */
  shelvesOf(model: AnyModel): Shelf[] {
    const books =
      model === this.target.model
        ? [this.#own, ...this.#variants.values()]
        : [this.#variants.get(fingerprint(mappingOf(model).value)) ?? this.#own]
    if (this.options.singleCollection) return [{ side: this.#own.side, names: books.map(({ name }) => name) }]
    return books.map(({ side }) => ({ side, names: undefined }))
  }

  idsOf(model: AnyModel, id: unknown): unknown[] {
    return idForms(model.base, id, model.schema.path(this.keyPath.join('.')))
  }

  async opened(row: Doc): Promise<Doc> {
    if (row.__sealed) await this.target.ready()
    return openRow(this.target, row)
  }

  find(model: AnyModel, query: CheckedQuery): Promise<LogPage> {
    const { actor, models } = query
    const secret = actor !== undefined && this.userPaths.find((path) => this.target.isSecret(path.split('.')))
    if (secret) {
      const message = `${model.modelName}.${secret} names the user and is encrypted, so the log cannot be searched by \`actor\`. Set \`userField: false\`, and name the user with withContext.`
      throw new GoosetrailError('INVALID_ARGUMENT', message)
    }
    if (models && !this.options.singleCollection) {
      const message = `${model.modelName} has a log collection of its own, so \`models\` cannot reach others. Set \`singleCollection\`.`
      throw new GoosetrailError('INVALID_ARGUMENT', message)
    }
    const search = {
      layout: LAYOUT,
      shelves: this.shelvesOf(model),
      ids: this.idsOf(model, query.id),
      actors: actor === null ? [null] : idForms(model.base, actor),
      read: this.#read,
      readSealed: async (row: Doc) => entryOf(row),
    }
    return findRows(search, query)
  }

  prune(model: AnyModel, pruning: Pruning, only: { readonly id: unknown } | undefined): Promise<number> {
    return pruneRows(this.shelvesOf(model), LAYOUT, only && this.idsOf(model, only.id), pruning)
  }
}

const mappingOf = (model: AnyModel) =>
  (model.schema as unknown as { discriminatorMapping: { key: string; value: unknown } }).discriminatorMapping
