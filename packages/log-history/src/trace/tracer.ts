import {
  type AnyModel,
  type Change,
  castId,
  currentContext,
  GoosetrailError,
  type ModelTarget,
  matchPaths,
  sessionOf,
} from '@goosetrail/core'
import type { RowReader } from '@goosetrail/core/internal'
import { type Doc, equal, type Path, plainNumbers } from '@goosetrail/core/kit'
import { isAbsent } from '../changes/field-changes.js'
import { softDeletion } from '../changes/soft-deletion.js'
import { sourceOf } from '../logs-of.js'
import { deepClone } from '../manual/values.js'
import type { LogEntry } from '../reading/entry.js'
import { fieldPattern } from '../reading/field-filter.js'
import { type LogCollection, mergeCollections } from '../reading/log-collection.js'
import { RowLog } from '../row-log.js'
import { rowReader } from '../row-reader.js'
import { tenantOf } from '../tenant.js'
import { trailOf } from '../trail.js'
import { Mask, NO_SECRETS } from '../values/mask.js'
import { rowVisitor } from '../values/sealed.js'
import { jsonForm } from '../values/text.js'
import { type Tracing, traceChanges } from './changes.js'
import { connectionFor } from './connection.js'
import { changeKeys, type TraceOptions } from './options.js'
import { actionOf, documentNumberOf, entryOf, locationsOf, methodOf } from './row.js'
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

/** One model's log in the format of `/trace`. */
export class Tracer extends RowLog {
  readonly format = 'trace'
  readonly layout
  readonly target
  readonly tenant
  readonly collection: LogCollection
  readonly close: (() => Promise<void>) | undefined
  readonly #options: TraceOptions
  readonly #fixed: Omit<Tracing, 'omitted'>
  readonly #omitPaths: Tracing['redact']

  constructor(target: ModelTarget, options: TraceOptions) {
    super()
    const { model } = target
    const { customCollectionName: name = 'historyLogs', moduleName = model.collection.name, isStrict = true } = options
    const keys = changeKeys(options.changeTransform)
    this.target = target
    this.tenant = tenantOf(target, moduleName)
    this.layout = layoutFor(keys)
    this.#options = options
    this.#fixed = { target, keys, isStrict, schema: model.schema, redact: matchPaths(options.redact ?? []) }
    this.#omitPaths = matchPaths(options.omitPaths ?? [])
    const schema = traceSchema(model.base, options, this.layout)
    const { connection, close } = connectionFor(model, options)
    const visit = rowVisitor(target, (row) => locationsOf(keys, row))
    this.collection = this.open(moduleName, true, { modelName: name, name, schema, connection, visit })
    this.close = close
  }

  /** A discriminator with options of its own may write under another name, or to another collection. */
  protected override collectionsToPrune(model: AnyModel): LogCollection[] {
    const others = Object.values<AnyModel>(model.discriminators ?? {}).map((each) => sourceOf(each, 'trace') as Tracer)
    return mergeCollections([this, ...others].map(({ collection }) => collection))
  }

  // Plugins and discriminators that come later add to `target.untracked`.
  get #tracing(): Tracing {
    return { ...this.#fixed, omitted: [topId, this.#omitPaths, this.target.untracked, this.target.unrecorded] }
  }

  #row(method: string, event: Traced, named: unknown): Doc | undefined {
    const { id, before, after, at } = event
    const trail = trailOf(event, event.intent, this.tenant.stamp)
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
      ...(addCollectionPaths?.length && new this.collection.side.model().toObject()),
      _id: new this.target.bson.ObjectId(),
      documentNumber: documentNumberOf(id),
      action: actionOf(method),
      method,
      ...(user !== undefined && { user }),
      module: this.collection.names[0],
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
    if (row) await this.collection.side.insert([row], { session: sessionOf(this.target.model) })
  }

  collectionsOf(): LogCollection[] {
    return [this.collection]
  }

  get redact(): Tracing['redact'] {
    return this.#fixed.redact
  }

  records(path: Path): boolean {
    return !this.#omitPaths(path) && !this.#fixed.redact(path)
  }

  protected reader(): RowReader {
    const { target } = this
    const { keys } = this.#fixed
    return rowReader(target, {
      precedence: 40,
      idOf: ({ documentNumber }) => castId(target.model, documentNumber) ?? documentNumber,
      filterForIds: (ids) => ({ documentNumber: { $in: ids.map(documentNumberOf) } }),
      filterForChanges: ({ kind, field }) => ({
        ...(kind && kind !== 'update' && { action: actionOf(`${kind}d`) }),
        ...(field !== undefined && { [`changes.${keys.path}`]: fieldPattern(field.split('.')[0] as string, true) }),
      }),
      actorForms: (actor) => this.actorForms(actor),
      entryOf: (opened) => this.entryOf(opened),
      locationsOf: (row) => locationsOf(keys, row),
    })
  }

  override idsOf(model: AnyModel, id: unknown): string[] {
    return super.idsOf(model, id).map(documentNumberOf)
  }

  protected actorForms(actor: unknown): unknown[] {
    return userForms(this.target, actor, this.#options.userPaths)
  }

  protected entryOf(opened: Doc): LogEntry {
    return entryOf(this.#fixed.keys, plainNumbers(opened) as Doc)
  }
}
