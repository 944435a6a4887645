import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget, matchPaths } from '@goosetrail/core'
import type { RowReader } from '@goosetrail/core/internal'
import { idForms, overlap } from '@goosetrail/core/internal'
import type { Path } from '@goosetrail/core/kit'
import { ByDiscriminator } from './by-discriminator.js'
import { nameOf } from './changes/field-changes.js'
import type { LogSource } from './logs-of.js'
import { noteMongoose } from './manual/log-model.js'
import { modelLogReader } from './model-log-reader.js'
import { type PluginOptions, trackedPaths } from './options.js'
import { type LogCollection, mergeCollections } from './reading/log-collection.js'
import type { CheckedQuery, LogPage } from './reading/query.js'
import type { RowSettings } from './row.js'
import { entryOf, LAYOUT } from './row-entry.js'
import { rowLocations } from './row-locations.js'
import { RowLog } from './row-log.js'
import { INDEXED_FILTERS, namesFor, rowSchema } from './row-schema.js'
import { userRules } from './row-user.js'
import { tenantOf } from './tenant.js'
import { NAME } from './trail.js'
import { isHidden } from './values/mask.js'
import { rowVisitor } from './values/sealed.js'

const logsByTarget = new WeakMap<ModelTarget, ModelLog[]>()

/** One model's log in the format of `logHistory`. */
export class ModelLog extends RowLog implements RowSettings {
  readonly format = 'log-history'
  readonly layout = LAYOUT
  readonly target
  readonly tenant
  readonly options
  readonly keyPath: Path
  readonly userRules
  readonly inlineFields = new Set<string>()
  redact = matchPaths([])
  protected readonly entryOf = entryOf
  readonly #connection
  readonly #own: LogCollection
  readonly #discriminators = new ByDiscriminator<LogCollection>()

  /** `legacy` is set for `changeLoggingPlugin`. */
  constructor(target: ModelTarget, options: PluginOptions, legacy: boolean) {
    super()
    this.target = target
    this.tenant = tenantOf(target)
    this.options = options
    this.keyPath = (options.modelKeyId ?? '_id').split('.')
    this.userRules = userRules(options.userField, legacy)
    this.#connection = options.logConnection ?? (legacy ? target.model.base.connection : target.model.db)
    this.#own = this.#open(options.modelName ?? target.model.modelName)
    logsByTarget.set(target, [...(logsByTarget.get(target) ?? []), this])
  }

  #open(name: string): LogCollection {
    const { target, options } = this
    const names = namesFor(name, options.singleCollection)
    noteMongoose(names.modelName, target.model.base)
    return this.open(name, Boolean(options.singleCollection), {
      ...names,
      connection: this.#connection,
      schema: rowSchema(target.model.base, options.indexes ?? INDEXED_FILTERS),
      visit: rowVisitor(target, rowLocations(options)),
    })
  }

  attach(model: AnyModel): void {
    const { target, options, keyPath } = this
    const logs = accessorsOf<LogSource | undefined>(model, NAME)
    for (const log of logs) if (log?.inline) this.inlineFields.add(log.inline)
    if (model === target.model) {
      // Logs with different `modelName`s stand side by side, and what one of them redacts is secret in all.
      this.redact = matchPaths(logs.flatMap((log) => (log instanceof ModelLog && log.options.redact) || []))
      // A discriminator's own application replaces its base's, whose readers must still find the rows.
      for (const log of (target.base && logsByTarget.get(target.base)) ?? []) {
        if (!logs.includes(log)) log.#discriminators.set(model, this.#own)
      }
    }
    if (isHidden(this, keyPath) || (options.modelKeyId && target.unrecorded(keyPath))) {
      const message = `${model.modelName}.${keyPath.join('.')} is encrypted or redacted, or has \`trail: false\`, so it cannot identify a document in the log. Choose another \`modelKeyId\`.`
      throw new GoosetrailError('INVALID_OPTION', message)
    }
    if (model !== target.model && !options.modelName) this.#discriminators.set(model, this.#open(model.modelName))
  }

  /** Where a document's next row goes. */
  collectionOf(document: unknown): LogCollection {
    return this.#discriminators.ofDocument(document) ?? this.#own
  }

  collectionsOf(model: AnyModel): LogCollection[] {
    if (model !== this.target.model) return [this.#discriminators.ofModel(model) ?? this.#own]
    return mergeCollections([this.#own, ...this.#discriminators.all])
  }

  records(path: Path): boolean {
    const { trackedFields, saveWholeDoc, contextFields = [] } = this.options
    const isNamed = [...trackedPaths(trackedFields), ...contextFields].some((named) => overlap(named, nameOf(path)))
    return !this.redact(path) && Boolean(!trackedFields || saveWholeDoc || isNamed)
  }

  protected reader(): RowReader {
    return modelLogReader(this, (id) => this.idsOf(this.target.model, id))
  }

  override idsOf(model: AnyModel, id: unknown): unknown[] {
    return super.idsOf(model, id, this.options.modelKeyId)
  }

  protected actorForms(actor: unknown, { modelName }: AnyModel): unknown[] {
    const secret = this.userRules.onCreate.find((path) => this.target.isSecret(path.split('.')))
    if (!secret) return actor === null ? [null] : idForms(this.target.bson, actor)
    const message = `${modelName}.${secret} names the user and is encrypted, so the log cannot be searched by \`actor\`. Set \`userField: false\`, and name the user with withContext.`
    throw new GoosetrailError('INVALID_ARGUMENT', message)
  }

  override find(model: AnyModel, query: CheckedQuery): Promise<LogPage> {
    if (!query.models || this.options.singleCollection) return super.find(model, query)
    const message = `${model.modelName} has a log collection of its own, so \`models\` cannot reach others. Set \`singleCollection\`.`
    throw new GoosetrailError('INVALID_ARGUMENT', message)
  }
}
