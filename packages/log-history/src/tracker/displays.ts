import { type AnyModel, type ModelTarget, targetOf } from '@goosetrail/core'
import { fieldAt, latestRead, plainReply } from '@goosetrail/core/internal'
import { type Doc, fingerprint, isDoc, mapChildren, type Path, valueAt } from '@goosetrail/core/kit'
import type { ClientSession } from 'mongoose'
import { childAt, type FieldValue, isAbsent, nameOf } from '../changes/field-changes.js'
import { isHidden, type MaskRules } from '../values/mask.js'
import type { Logger, Options } from './options.js'

export const DISPLAY = '_display'

export interface TrackerSettings extends MaskRules {
  readonly target: ModelTarget
  readonly options: Options
  readonly logger: Logger
}

/** Turns objects and references into their `_display`. Each change gets its own, which reads a reference once. */
export class Displays {
  readonly #settings: TrackerSettings
  readonly #session: ClientSession | undefined
  readonly #known = new Map<string, unknown>()

  constructor(settings: TrackerSettings, session: ClientSession | undefined) {
    this.#settings = settings
    this.#session = session
  }

  /** What stands for a value of `document`. It is the value itself if nothing does. */
  async of(fieldValue: FieldValue, document: Doc): Promise<FieldValue> {
    if (isAbsent(fieldValue.value) || isHidden(this.#settings, fieldValue.path)) return fieldValue
    if (isDoc(fieldValue.value)) {
      return isAbsent(fieldValue.value[DISPLAY]) ? fieldValue : this.of(childAt(fieldValue, DISPLAY), document)
    }
    const model = Array.isArray(fieldValue.value)
      ? undefined
      : this.#referred(this.#settings.target.model, fieldValue.path, document)
    return model
      ? { path: fieldValue.path, value: (await this.#resolve(model, fieldValue.value)) ?? fieldValue.value }
      : fieldValue
  }

  #referred(owner: AnyModel, path: Path, document: Doc): AnyModel | undefined {
    const { ref, refPath } = fieldAt(owner.schema, path)?.options ?? {}
    let named = ref ?? refPath
    if (typeof named === 'function' && !('modelName' in named)) {
      const hydrated = owner.hydrate(document)
      named = named.call(hydrated, hydrated, path.join('.'))
    }
    if (!ref && typeof named === 'string') named = valueAt(document, withPositions(path, named))
    if (typeof named !== 'string') return Object(named).modelName ? (named as AnyModel) : undefined
    const registries = [owner.db, this.#settings.options.instanceMongoose ?? owner.base]
    const model = registries.find(({ models }) => Object.hasOwn(models, named))?.models[named]
    if (!model) this.#settings.logger.warn(`${owner.modelName}.${nameOf(path)} refers to a model that is not compiled.`)
    return model
  }

  async #resolve(model: AnyModel, id: unknown): Promise<unknown> {
    const key = `${model.modelName} ${fingerprint(id)}`
    if (!this.#known.has(key)) {
      // Set first, so that a circle of references ends.
      this.#known.set(key, undefined)
      this.#known.set(key, await this.#read(model, id))
    }
    return this.#known.get(key)
  }

  async #read(model: AnyModel, id: unknown): Promise<unknown> {
    const other = targetOf(model)
    const isVirtual = model.schema.pathType(DISPLAY) === 'virtual'
    // Another model's secret could neither be left in the clear here, nor be reached by that model's key rotation.
    if (other?.isSecret([DISPLAY])) return undefined
    const session = model.db.getClient() === this.#settings.target.model.db.getClient() ? this.#session : undefined
    // Past the model, so that a soft-deleted document still has its name.
    const stored = other
      ? (await other.image(id, { session }))?.plain
      : await model.collection.findOne({ _id: { $eq: id } } as Doc, { session, ...plainReply, ...latestRead(session) })
    if (!stored) {
      this.#settings.logger.warn(`A reference to ${model.modelName} leads to no document, so its id is logged.`)
      return undefined
    }
    const isUnrecorded = (path: Path) => fieldAt(model.schema, path)?.options.trail === false
    // A model without plugins has no target to say which of its fields are `trail: false`.
    const recorded = (value: unknown, path: Path): unknown =>
      isUnrecorded(path) ? undefined : mapChildren(value, (child, key) => recorded(child, [...path, key]))
    const plain = isVirtual
      ? (recorded(stored, []) as Doc)
      : { ...stored, [DISPLAY]: recorded(stored[DISPLAY], [DISPLAY]) }
    if (isVirtual && other?.hasSecrets) return undefined
    const display = isVirtual ? model.hydrate(plain)[DISPLAY] : plain[DISPLAY]
    const next = isAbsent(display) ? undefined : this.#referred(model, [DISPLAY], plain)
    return next ? ((await this.#resolve(next, display)) ?? display) : display
  }
}

/** A `refPath` with the array positions of the path that it belongs to. */
function withPositions(path: Path, refPath: string): Path {
  const keys = refPath.split('.')
  const shared: (string | number)[] = []
  for (const key of path.slice(0, -1)) {
    if (typeof key === 'string' && (keys.length === 1 || key !== keys[0])) break
    if (typeof key === 'string') keys.shift()
    shared.push(key)
  }
  return [...shared, ...keys]
}
