import { type AnyModel, accessorsOf, GoosetrailError, type ModelTarget } from '@goosetrail/core'
import { type Doc, isDoc, type Path, type SideCollection, type Target } from '@goosetrail/core/kit'
import { Family } from '../fields/family.js'
import { assign, mapHolders, placeOf } from '../fields/field-tree.js'
import { oldValueIn } from '../fields/markers.js'
import { SealedField } from '../fields/sealed-field.js'
import type { Vault } from '../fields/vault.js'
import { envelopeOf } from '../format/stored-value.js'
import { NAME } from '../stages.js'
import { examineHolder, examineRowValue, type Finding } from './examine.js'

/** Told of each value, with its path. */
export type Note = (finding: Finding, path: Path) => void

/** The entries of one field that are to replace those in its holder. */
export interface Move {
  readonly holder: Path
  readonly from: Doc
  readonly to: Doc
}

function vaultsOf(model: AnyModel): Vault[] {
  try {
    return accessorsOf<Vault | undefined>(model, NAME).filter((vault) => vault !== undefined)
  } catch (error) {
    const hasFamily = model?.discriminators || model?.baseModelName
    if (error instanceof GoosetrailError && error.code === 'PLUGIN_MISSING' && hasFamily) return []
    throw error
  }
}

/** Finds the encrypted values of a collection, its discriminators' too, and their replacements under the active key. */
export class Survey {
  readonly target: ModelTarget
  readonly sides: readonly SideCollection[]
  readonly #vaults: readonly Vault[]

  constructor(model: AnyModel) {
    const base = (model?.baseModelName && model.db.models[model.baseModelName]) || model
    this.#vaults = [...new Set([base, ...Object.values(base?.discriminators ?? {})].flatMap(vaultsOf))]
    const [first] = this.#vaults
    if (!first) throw new GoosetrailError('PLUGIN_MISSING', `${model.modelName} has no encrypted fields.`)
    const old = this.#vaults.flatMap(({ fields }) => fields).find((field) => !(field instanceof SealedField))
    if (old) {
      const advice = 'To migrate it, use the main entry with the option `legacy: { secret }`.'
      throw new GoosetrailError('PLUGIN_CONFLICT', `${old.label} is written by the legacy entry. ${advice}`)
    }
    this.target = first.target
    this.sides = [...new Set(this.#vaults.flatMap(({ target }) => target.sides))].filter(({ visit }) => visit)
  }

  async ready(): Promise<void> {
    await Promise.all(this.#vaults.map(({ target }) => target.ready()))
  }

  /** Lets searches that stale values stood in the way of go on at once. */
  migrated(): void {
    for (const { check } of this.#vaults) check.renew()
  }

  /** The vaults that a document belongs to: the base's, and that of its own discriminator. */
  #owning(stored: Doc): Vault[] {
    return this.#vaults.filter(({ target }) => {
      const family = Family.of(target.model)
      return !family || family.owns(stored)
    })
  }

  /** A lean insert through a discriminator stores that one's ciphertext, and no key that says whose it is. */
  #unnamed(stored: Doc): Vault[] {
    return this.#vaults.filter(({ target }) => {
      const family = Family.of(target.model)
      return family && family.owns(stored) === undefined
    })
  }

  /** The vaults that seal values for a plugin: a base's plugins have them all, a discriminator's the base's and its own. */
  #sealing(owner: Target | undefined): readonly Vault[] {
    const { base, model } = Object(owner) as ModelTarget
    return base ? vaultsOf(model) : this.#vaults
  }

  #inRow(value: unknown, path: Path | null, owner: Target | undefined, note: Note): unknown {
    const vaults = this.#sealing(owner)
    const [first] = vaults
    if (!first) return value
    const renewed = (held: unknown, at: Path | null, vault: Vault) => {
      if (held === undefined || held === null) return held
      const finding = examineRowValue(held, at, vault)
      note(finding, at ?? [])
      return finding.stale ? vault.seal(finding.stale.plain, at) : held
    }
    if (!path) return renewed(value, null, first)

    let result = value
    for (const [index, vault] of vaults.entries()) {
      // Where two discriminators encrypt one path, the first seals it in rows.
      const isOwn = (at: Path) => !vaults.slice(0, index).some(({ paths }) => paths(at))
      const place = placeOf(vault.tree, path)
      if (!place) continue
      if (place.tree.field) {
        if (isOwn(path)) result = renewed(result, path, vault)
        continue
      }
      const change: Parameters<typeof mapHolders>[2] = (copy, leaf, key, holder = []) => {
        const [field, at] = [leaf.field as SealedField, [...holder, key]]
        if (!isOwn(at)) return
        if (!oldValueIn(copy, field.markers)) return assign(copy, { [key]: renewed(copy[key], at, vault) })
        // A copy of a document from the time of mongoose-field-encryption.
        const finding = examineHolder(field, copy) as Finding
        const { flag, data } = field.markers
        note(finding, at)
        if (finding.stale)
          assign(copy, { [key]: field.seal(finding.stale.plain), [flag]: undefined, [data]: undefined })
      }
      result = mapHolders(result, place.tree, change, path)
    }
    // A copy of a whole document also has the history that plugins keep inside it.
    return path.length === 0 && isDoc(result) ? this.inlineHistory(result, note) : result
  }

  /** A row with its values under the active key. */
  row(side: SideCollection, row: Doc, note: Note): Doc {
    return side.visit?.(row, (value, path, owner) => this.#inRow(value, path, owner, note)) ?? row
  }

  /** A stored document with the values that other plugins keep in it under the active key. */
  inlineHistory(stored: Doc, note: Note): Doc {
    // A discriminator's target also runs its base's plugins.
    const { target } = this.#owning(stored).at(-1) ?? this
    return target.visit(stored, (value, path, owner) => this.#inRow(value, path, owner, note))
  }

  /** What brings the fields of a stored document to the active key. */
  moves(stored: Doc, note: Note): Move[] {
    const moves: Move[] = []
    const change: Parameters<typeof mapHolders>[2] = (from, leaf, key, holder = []) => {
      const field = leaf.field as SealedField
      const finding = examineHolder(field, from)
      if (finding) note(finding, [...holder, key])
      if (!finding || finding.stale) moves.push({ holder, from, to: field.write({ [key]: finding?.stale?.plain }) })
    }
    for (const { tree } of this.#owning(stored)) mapHolders(stored, tree, change, [])
    const seen = new Set<unknown>()
    const ifOwn: typeof change = (from, leaf, key, holder) => {
      if (!envelopeOf(from[key]) || seen.has(from[key]) || !(leaf.field as SealedField).opens(from[key])) return
      seen.add(from[key])
      change(from, leaf, key, holder)
    }
    for (const { tree } of this.#unnamed(stored)) mapHolders(stored, tree, ifOwn, [])
    return moves
  }
}
