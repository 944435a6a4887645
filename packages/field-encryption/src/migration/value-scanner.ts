import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget, targetOf } from '@goosetrail/core'
import { type Doc, isDoc, type Path, type SideCollection, type Target } from '@goosetrail/core/kit'
import { type EncryptedModel, encryptedModels } from '../fields/encrypted-model.js'
import { assign, type ChangeHolder, locate, mapHolders } from '../fields/field-tree.js'
import { oldValueIn } from '../fields/markers.js'
import { SealedField } from '../fields/sealed-field.js'
import { NAME } from '../options.js'
import { examineHolder, examineRowValue, type Finding } from './examine.js'

/** Told of each value, with its path. */
export type OnValue = (finding: Finding, path: Path) => void

/** The entries of one field that are to replace those in its holder. */
export interface Replacement {
  readonly holder: Path
  readonly from: Doc
  readonly to: Doc
}

/** Finds the encrypted values of a collection, its discriminators' too, and their replacements under the active key. */
export class ValueScanner {
  readonly target: ModelTarget
  readonly sides: readonly SideCollection[]
  readonly #encryptedModels: readonly EncryptedModel[]
  readonly #byOwner = new Map<Target | undefined, readonly EncryptedModel[]>()

  constructor(model: AnyModel) {
    // Throws for what is no model, or one without the plugin.
    if (!model?.discriminators && !model?.baseModelName) accessorsOf(model, NAME)
    const { model: base = model } = targetOf(model)?.base ?? {}
    const models = [base, ...Object.values(base.discriminators ?? {})].filter(targetOf)
    this.#encryptedModels = models
      .flatMap((each) => encryptedModels.get(each) ?? [])
      .filter(({ fields }) => fields.length > 0)
    const [first] = this.#encryptedModels
    if (!first) throw new GoosetrailError('PLUGIN_MISSING', `${model.modelName} has no encrypted fields.`)
    const old = this.#encryptedModels.flatMap(({ fields }) => fields).find((field) => !(field instanceof SealedField))
    if (old) {
      const advice = 'To migrate it, use the main entry with the option `legacy: { secret }`.'
      throw new GoosetrailError('PLUGIN_CONFLICT', `${old.label} is written by the legacy entry. ${advice}`)
    }
    this.target = first.target
    this.sides = [...new Set(this.#encryptedModels.flatMap(({ target }) => target.sides))].filter(({ visit }) => visit)
  }

  async ready(): Promise<void> {
    await Promise.all(this.#encryptedModels.map(({ target }) => target.ready()))
  }

  /** Repeats the key check, so that searches which it has refused work at once. */
  migrated(): void {
    for (const { check } of this.#encryptedModels) check.renew()
  }

  /** The base model, and the discriminator that a document names. */
  #owning(stored: Doc): EncryptedModel[] {
    return this.#encryptedModels.filter(({ discriminator }) => !discriminator || discriminator.owns(stored))
  }

  /** Whose fields are sealed in a plugin's rows: for a base's plugin everyone's, for a discriminator's its own and the base's. */
  #sealing(owner: Target | undefined): readonly EncryptedModel[] {
    const { base } = Object(owner) as ModelTarget
    const known = base && this.#byOwner.get(owner)
    if (!base || known) return known || this.#encryptedModels
    const own = this.#encryptedModels.filter(({ target }) => target === owner || target === base)
    this.#byOwner.set(owner, own)
    return own
  }

  #inRow(value: unknown, path: Path | null, owner: Target | undefined, onValue: OnValue): unknown {
    const sealing = this.#sealing(owner)
    const [first] = sealing
    if (!first) return value
    const renewed = (held: unknown, at: Path | null, encrypted: EncryptedModel) => {
      if (held === undefined || held === null) return held
      const finding = examineRowValue(held, at, encrypted)
      onValue(finding, at ?? [])
      return finding.stale ? encrypted.seal(finding.stale.plain, at) : held
    }
    if (!path) return renewed(value, null, first)

    let result = value
    for (const [index, encrypted] of sealing.entries()) {
      // Where two discriminators encrypt one path, the first seals it in rows.
      const isOwn = (at: Path) => !sealing.slice(0, index).some(({ paths }) => paths(at))
      const location = locate(encrypted.tree, path)
      if (!location) continue
      if (location.tree.field) {
        if (isOwn(path)) result = renewed(result, path, encrypted)
        continue
      }
      const change: ChangeHolder = (copy, leaf, key, holder = []) => {
        const [field, at] = [leaf.field as SealedField, [...holder, key]]
        if (!isOwn(at)) return
        if (!oldValueIn(copy, field.markers)) return assign(copy, { [key]: renewed(copy[key], at, encrypted) })
        // A copy of a document from the time of mongoose-field-encryption.
        const finding = examineHolder(field, copy) as Finding
        const { flag, data } = field.markers
        onValue(finding, at)
        if (finding.stale)
          assign(copy, { [key]: field.seal(finding.stale.plain), [flag]: undefined, [data]: undefined })
      }
      result = mapHolders(result, location.tree, change, path)
    }
    // A copy of a whole document also has the history that plugins keep inside it.
    return path.length === 0 && isDoc(result) ? this.inlineHistory(result, onValue) : result
  }

  /** A row with its values under the active key. */
  row(side: SideCollection, row: Doc, onValue: OnValue): Doc {
    return side.visit?.(row, (value, path, owner) => this.#inRow(value, path, owner, onValue)) ?? row
  }

  /** A stored document with the values that other plugins keep in it under the active key. */
  inlineHistory(stored: Doc, onValue: OnValue): Doc {
    // A discriminator's target also runs its base's plugins.
    const { target } = this.#owning(stored).at(-1) ?? this
    return target.visit(stored, (value, path, owner) => this.#inRow(value, path, owner, onValue))
  }

  /** What brings the fields of a stored document to the active key. */
  replacements(stored: Doc, onValue: OnValue): Replacement[] {
    const replacements: Replacement[] = []
    const change: ChangeHolder = (from, leaf, key, holder = []) => {
      const field = leaf.field as SealedField
      const finding = examineHolder(field, from)
      if (finding) onValue(finding, [...holder, key])
      if (!finding || finding.stale)
        replacements.push({ holder, from, to: field.write({ [key]: finding?.stale?.plain }) })
    }
    const seen = new Set<unknown>()
    const ifOwn: ChangeHolder = (from, leaf, key, holder) => {
      if (seen.has(from[key]) || !(leaf.field as SealedField).tryDecrypt(from[key])) return
      seen.add(from[key])
      change(from, leaf, key, holder)
    }
    for (const { tree, discriminator } of this.#encryptedModels) {
      // A lean insert through a discriminator stores its ciphertext with no discriminator key. The keys then decide.
      const owns = discriminator ? discriminator.owns(stored) : true
      if (owns !== false) mapHolders(stored, tree, owns ? change : ifOwn, [])
    }
    return replacements
  }
}
