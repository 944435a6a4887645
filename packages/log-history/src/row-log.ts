import { type AnyModel, castId, type ModelStages, type ModelTarget, type PathMatcher } from '@goosetrail/core'
import type { RowReader } from '@goosetrail/core/internal'
import { awaitFollower, idForms } from '@goosetrail/core/internal'
import type { Doc, Path } from '@goosetrail/core/kit'
import { type LogFormat, type LogSource, type PruneArguments, pruneSource } from './logs-of.js'
import { type Pruning, pruneLogs } from './prune.js'
import type { LogEntry } from './reading/entry.js'
import { findPage } from './reading/find-page.js'
import { type Layout, type LogCollection, ownNames } from './reading/log-collection.js'
import type { CheckedQuery, LogPage } from './reading/query.js'
import { addWriter, readerOf, tenantFilter } from './tenant.js'
import { COLLECTION, type Tenant } from './trail.js'
import { openRow } from './values/sealed.js'

type SideOptions = Parameters<ModelTarget['sideCollection']>[0]

/** One model's log in a format that has collections of rows: `logHistory` or `/trace`. */
export abstract class RowLog implements LogSource {
  abstract readonly format: LogFormat
  abstract readonly layout: Layout
  abstract readonly target: ModelTarget
  abstract readonly tenant: Tenant
  abstract readonly redact: PathMatcher
  /** Where the rows of a model's documents are. A base model's include those of its discriminators. */
  abstract collectionsOf(model: AnyModel): LogCollection[]
  /** Whether the options let the value at this path into rows. */
  abstract records(path: Path): boolean
  protected abstract reader(): RowReader
  protected abstract entryOf(opened: Doc): LogEntry
  protected abstract actorForms(actor: unknown, model: AnyModel): unknown[]

  /** Declares the collection for the rows that have this `name`. */
  protected open(name: string, isShared: boolean, options: SideOptions): LogCollection {
    const { target, tenant, layout } = this
    const filter = { ...(isShared && { [layout.model]: name }), [COLLECTION]: { $in: [tenant.collection, null] } }
    const side = target.sideCollection({ ...options, filter, givesWay: true })
    addWriter(side, { ...tenant, name, read: (row) => this.#read(row) })
    return { side, names: [name], isShared, tenant }
  }

  /** The values that rows may hold for an id: also as it was given, as old rows can hold one that the schema refuses. */
  idsOf(model: AnyModel, id: unknown, path = '_id'): unknown[] {
    const forms = idForms(this.target.bson, id)
    return [...forms, ...forms.map((form) => castId(model, form, path)).filter((cast) => cast !== undefined)]
  }

  async opened(row: Doc): Promise<Doc> {
    if (row.__sealed) await this.target.ready()
    return openRow(this.target, row)
  }

  async #read(row: Doc): Promise<LogEntry> {
    return this.entryOf(await this.opened(row))
  }

  async find(model: AnyModel, query: CheckedQuery): Promise<LogPage> {
    await awaitFollower(this.target, { session: query.session })
    const ids = query.id === undefined ? undefined : this.idsOf(model, query.id)
    const actors = query.actor === undefined ? undefined : this.actorForms(query.actor, model)
    return findPage(this.collectionsOf(model), this.layout, { ...query, ids, actors }, (row, collection) => {
      const name = row[this.layout.model] as string
      if (!collection.isShared || collection.names.includes(name)) return this.#read(row)
      // The rows of a model that this process has not compiled keep their ciphertext.
      return readerOf(collection.side, name, row)?.(row) ?? this.entryOf(row)
    })
  }

  protected collectionsToPrune(model: AnyModel): LogCollection[] {
    return this.collectionsOf(model)
  }

  async prune(model: AnyModel, pruning: Pruning, only: { readonly id: unknown } | undefined): Promise<number> {
    await awaitFollower(this.target, { removes: true })
    const { layout } = this
    const selections = this.collectionsToPrune(model).map(async (collection) => ({
      side: collection.side,
      filter: {
        [layout.model]: { $in: await ownNames(collection, layout) },
        ...tenantFilter(collection, 'delete'),
        ...(only && { [layout.id]: { $in: this.idsOf(model, only.id) } }),
      },
    }))
    return pruneLogs(await Promise.all(selections), layout, pruning)
  }

  /** What the plugin tells core of this log. */
  get declarations(): ModelStages {
    const { format, layout } = this
    const sourceIn = (collection: LogCollection) => {
      const filter = { [layout.model]: { $in: collection.names }, ...layout.visible, ...tenantFilter(collection) }
      return { side: collection.side, layout, filter }
    }
    const sources = () => this.collectionsOf(this.target.model).map(sourceIn)
    return {
      accessor: this,
      history: {
        format,
        sources,
        records: (path) => this.records(path),
        redacted: () => this.redact,
        reader: this.reader(),
      },
      jobs: { prune: (model, options: PruneArguments) => pruneSource(this, model, options) },
    }
  }
}
