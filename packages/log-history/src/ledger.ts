import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget, matchPaths } from '@goosetrail/core'
import { idForms } from '@goosetrail/core/internal'
import { type Doc, fingerprint, type Path } from '@goosetrail/core/kit'
import type { Connection } from 'mongoose'
import type { LogSource } from './logs-of.js'
import { noteMongoose } from './manual/log-model.js'
import type { PluginOptions } from './options.js'
import { type Pruning, pruneRows } from './prune-rows.js'
import { findRows } from './reading/find-rows.js'
import { documentIdForms } from './reading/id-forms.js'
import type { CheckedQuery, LogPage } from './reading/query.js'
import type { Shelf } from './reading/shelf.js'
import type { RowMaking } from './row.js'
import { entryOf, LAYOUT } from './row-entry.js'
import { rowPlaces } from './row-places.js'
import { freeModelName, INDEXED_FILTERS, namesFor, rowSchema } from './row-schema.js'
import { type UserRules, userRules } from './row-user.js'
import { addWriter, type Reader, tenantFilter, tenantOf } from './tenant.js'
import { COLLECTION, NAME, type Tenant } from './trail.js'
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
  redact: RowMaking['redact']
  readonly keyPath: Path
  readonly userRules: UserRules
  readonly tenant: Tenant
  readonly inlineFields = new Set<string>()
  readonly #connection: Connection
  readonly #own: Book
  /** The books of discriminators, by the fingerprint of their value. */
  readonly #variants = new Map<string, Book>()

  constructor(target: ModelTarget, options: PluginOptions, connection: Connection, legacy: boolean) {
    this.target = target
    this.options = options
    this.redact = matchPaths(options.redact ?? [])
    this.keyPath = (options.modelKeyId ?? '_id').split('.')
    this.userRules = userRules(options.userField, legacy)
    this.tenant = tenantOf(target)
    this.#connection = connection
    this.#own = this.#open(options.modelName ?? target.model.modelName)
  }

  readonly #read: Reader = async (row) => entryOf(await this.opened(row))

  #open(name: string): Book {
    const { target, options } = this
    const names = namesFor(name, options.singleCollection)
    const side = target.sideCollection({
      name: names.name,
      modelName: freeModelName(this.#connection, names),
      connection: this.#connection,
      schema: rowSchema(target.model.base, options.indexes ?? INDEXED_FILTERS),
      visit: rowVisitor(target, rowPlaces(options)),
      filter: {
        ...(options.singleCollection && { model: name }),
        [COLLECTION]: { $in: [this.tenant.collection, null] },
      },
    })
    addWriter(side, { ...this.tenant, name, read: this.#read })
    noteMongoose(names.modelName, target.model.base)
    return { name, side }
  }

  attach(model: AnyModel): void {
    const logs = accessorsOf<LogSource | undefined>(model, NAME)
    // Logs with different `modelName`s stand side by side, and what one of them redacts is secret in all.
    if (model === this.target.model) {
      this.redact = matchPaths(logs.flatMap((log) => (log instanceof Ledger && log.options.redact) || []))
    }
    if (isHidden(this, this.keyPath) || (this.options.modelKeyId && this.target.unrecorded(this.keyPath))) {
      const message = `${model.modelName}.${this.keyPath.join('.')} is encrypted or redacted, or has \`trail: false\`, so it cannot identify a document in the log. Choose another \`modelKeyId\`.`
      throw new GoosetrailError('INVALID_OPTION', message)
    }
    for (const log of logs) if (log?.inline) this.inlineFields.add(log.inline)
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
    const { tenant } = this
    if (this.options.singleCollection) return [{ tenant, side: this.#own.side, names: books.map(({ name }) => name) }]
    return books.map(({ side }) => ({ tenant, side, names: undefined }))
  }

  idsOf(model: AnyModel, id: unknown): unknown[] {
    return documentIdForms(model, id, this.keyPath.join('.'))
  }

  async opened(row: Doc): Promise<Doc> {
    if (row.__sealed) await this.target.ready()
    return openRow(this.target, row)
  }

  find(model: AnyModel, query: CheckedQuery): Promise<LogPage> {
    const { actor, models } = query
    const secret = actor !== undefined && this.userRules.onCreate.find((path) => this.target.isSecret(path.split('.')))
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
      actors: actor === null ? [null] : idForms(this.target.bson, actor),
      read: this.#read,
      readSealed: async (row: Doc) => entryOf(row),
    }
    return findRows(search, query)
  }

  prune(model: AnyModel, pruning: Pruning, only: { readonly id: unknown } | undefined): Promise<number> {
    return pruneRows(
      this.shelvesOf(model).map((shelf) => ({ ...shelf, filter: tenantFilter(shelf, 'delete') })),
      LAYOUT,
      only && this.idsOf(model, only.id),
      pruning,
    )
  }
}

const mappingOf = (model: AnyModel) =>
  (model.schema as unknown as { discriminatorMapping: { key: string; value: unknown } }).discriminatorMapping
