import {
  type AnyModel,
  type Change,
  currentContext,
  GoosetrailError,
  type ModelTarget,
  matchPaths,
  sessionOf,
} from '@goosetrail/core'
import { type Doc, equal, plainNumbers } from '@goosetrail/core/kit'
import { isAbsent } from '../changes/field-changes.js'
import { softDeletion } from '../changes/soft-deletion.js'
import type { LogSource } from '../logs-of.js'
import { deepClone } from '../manual/values.js'
import { type Pruning, pruneRows } from '../prune-rows.js'
import { findRows } from '../reading/find-rows.js'
import { documentIdForms } from '../reading/id-forms.js'
import type { CheckedQuery, LogPage } from '../reading/query.js'
import type { Layout, Shelf } from '../reading/shelf.js'
import { freeModelName } from '../row-schema.js'
import { addWriter, type Reader, tenantFilter, tenantOf } from '../tenant.js'
import { COLLECTION, type Tenant, trailOf } from '../trail.js'
import { Mask, NO_SECRETS } from '../values/mask.js'
import { openRow, rowVisitor } from '../values/sealed.js'
import { jsonForm } from '../values/text.js'
import { type Tracing, traceChanges } from './changes.js'
import { connectionFor } from './connection.js'
import { changeKeys, type TraceOptions } from './options.js'
import { actionOf, documentNumberOf, entryOf, methodOf, placesOf } from './row.js'
import { layoutFor, traceSchema } from './row-schema.js'
import { userForms, userOf } from './user.js'

/** What `createHistory` takes. */
export interface ManualHistory {
  old?: object | null
  current?: object | null
  loggedUser?: unknown
  /** `'created'`, `'updated'`, `'deleted'`, or a word of your own. */
  method?: string
}

/** A change, or as much of one as `createHistory` knows. */
type Traced = Pick<Change, 'id' | 'before' | 'after' | 'at' | 'context'> & Partial<Change>

const topId = matchPaths(['/_id'])

/** Documents from the application are compared in JSON form, where an id equals its text. */
const comparable = (document: unknown) => jsonForm(deepClone(document ?? {})) as Doc

/** One model's part of a trace collection, and all that is needed to write and read it. */
export class Tracer implements LogSource {
  readonly format = 'trace'
  readonly target: ModelTarget
  readonly side: Shelf['side']
  readonly close: (() => Promise<void>) | undefined
  readonly #options: TraceOptions
  readonly #module: string
  readonly #tenant: Tenant
  readonly #layout: Layout
  readonly #fixed: Omit<Tracing, 'omitted'>
  readonly #omitPaths: Tracing['redact']

  constructor(target: ModelTarget, options: TraceOptions) {
    const { model } = target
    const { customCollectionName: name = 'historyLogs', isStrict = true } = options
    const keys = changeKeys(options.changeTransform)
    this.target = target
    this.#options = options
    this.#module = options.moduleName ?? model.collection.name
    this.#tenant = tenantOf(target, this.#module)
    this.#layout = layoutFor(keys)
    this.#fixed = { target, keys, isStrict, schema: model.schema, redact: matchPaths(options.redact ?? []) }
    this.#omitPaths = matchPaths(options.omitPaths ?? [])
    const schema = traceSchema(model.base, options, this.#layout)
    const { connection, close } = connectionFor(model, options)
    const visit = rowVisitor(target, (row) => placesOf(keys, row))
    this.side = target.sideCollection({
      modelName: freeModelName(connection, { modelName: name, name }),
      name,
      schema,
      connection,
      visit,
      filter: { module: this.#module, [COLLECTION]: { $in: [this.#tenant.collection, null] } },
    })
    this.close = close
    addWriter(this.side, { ...this.#tenant, name: this.#module, read: this.#read })
  }

  // Plugins and discriminators that come later add to `target.untracked`.
  get #tracing(): Tracing {
    return { ...this.#fixed, omitted: [topId, this.#omitPaths, this.target.untracked, this.target.unrecorded] }
  }

  readonly #read: Reader = async (row) => {
    if (row.__sealed) await this.target.ready()
    return entryOf(this.#fixed.keys, plainNumbers(openRow(this.target, row)) as Doc)
  }

  #row(method: string, event: Traced, named: unknown): Doc | undefined {
    const { id, before, after, at } = event
    const trail = trailOf(event, event.intent, this.#tenant.stamp)
    const { userPaths, isAuthenticated, addCollectionPaths } = this.#options
    const actor = named ?? trail.context.actor
    if (isAuthenticated && isAbsent(actor)) return undefined
    const mask = new Mask(this.#fixed)
    const changes = traceChanges(this.#tracing, before, after, mask)
    const happened = trail.epoch && (method !== 'updated' || softDeletion(trail.intent))
    if (changes.length === 0 && !happened) return undefined
    const user = userOf(actor, userPaths)
    if (equal(user, {})) {
      const wanted = userPaths?.length ? `none of the \`userPaths\` (${userPaths.join(', ')})` : 'no `_id` or `id`'
      this.target.warn(
        `${this.target.name}: a user has ${wanted}, so the row names nobody. List the user's fields in \`userPaths\`.`,
      )
    }
    return {
      ...(addCollectionPaths?.length && new this.side.model().toObject()),
      _id: new this.target.bson.ObjectId(),
      documentNumber: documentNumberOf(id),
      action: actionOf(method),
      method,
      ...(user !== undefined && { user }),
      module: this.#module,
      createdAt: at,
      changes,
      __trail: trail,
      ...mask.fields,
    }
  }

  rowFor(change: Change, user: unknown): Doc | undefined {
    return this.#row(methodOf(change), change, user)
  }

  /** The changes between two documents, redacted and not encrypted. */
  diffs(old: unknown, current: unknown): Doc[] {
    const tracing = { ...this.#tracing, target: NO_SECRETS, isStrict: false }
    return traceChanges(tracing, comparable(old), comparable(current), new Mask(tracing))
  }

  async createHistory({ old, current, method = 'undefined' }: ManualHistory, user: unknown): Promise<void> {
    const context = this.target.exactForm(currentContext()) as Change['context']
    const [before, after] = [comparable(old), comparable(current)]
    const id = before._id ?? after._id
    if (isAbsent(id) || typeof method !== 'string' || method === '') {
      const message = `${this.target.name}.createHistory needs an \`_id\` in \`old\` or \`current\`, and a \`method\` that is text.`
      throw new GoosetrailError('INVALID_ARGUMENT', message)
    }
    await this.target.ready()
    const row = this.#row(method, { id, before, after, context, at: new Date() }, user)
    if (row) await this.side.insert([row], { session: sessionOf(this.target.model) })
  }

  #idsOf(model: AnyModel, id: unknown): string[] {
    return documentIdForms(model, id).map(documentNumberOf)
  }

  get #shelves(): Shelf[] {
    return [{ side: this.side, names: [this.#module], tenant: this.#tenant }]
  }

  find(model: AnyModel, query: CheckedQuery): Promise<LogPage> {
    const search = {
      layout: this.#layout,
      shelves: this.#shelves,
      ids: this.#idsOf(model, query.id),
      actors: userForms(this.target, query.actor, this.#options.userPaths),
      read: this.#read,
      readSealed: async (row: Doc) => entryOf(this.#fixed.keys, row),
    }
    return findRows(search, query)
  }

  prune(model: AnyModel, pruning: Pruning, only: { readonly id: unknown } | undefined): Promise<number> {
    return pruneRows(
      this.#shelves.map((shelf) => ({ ...shelf, filter: tenantFilter(shelf, 'delete') })),
      this.#layout,
      only && this.#idsOf(model, only.id),
      pruning,
    )
  }
}
