import type { ClientSession, Collection, FindOptions } from 'mongodb'
import { guardOf } from '../capture/guard.js'
import { Image } from '../capture/image.js'
import { streamImages } from '../capture/read-images.js'
import { type TouchOptions, touch } from '../capture/touch.js'
import { StagedCollection } from '../operations/staged-collection.js'
import { globalSettings, type Settings } from '../options/settings.js'
import { matchPaths } from '../paths/match-paths.js'
import type { Plugin, Secrets } from '../plugins/stages.js'
import type { SideCollection } from '../record/side-collection.js'
import { decode } from '../stages/decode.js'
import { inTransaction } from '../transactions/in-transaction.js'
import type { Doc, Path } from '../values/doc.js'
import { exactForm, type WriteOptions } from '../values/exact-form.js'
import type { Host, ReadOptions, Target, WritingOptions } from './target.js'

/** The state of one collection and its plugins. Plugins see it as a `Target`. */
export class Engine implements Target {
  readonly host: Host
  readonly collection: StagedCollection = new StagedCollection(this)
  readonly sides: SideCollection[] = []
  plugins: readonly Plugin[] = []
  untracked: Target['untracked']
  /** Whether documents may carry the hidden field, so that reads must leave it out. */
  captures = false
  /** Set once the server has refused a transaction here, as it does for capped and time-series collections. */
  refusesTransactions = false
  #secrets: readonly Secrets[] = []

  constructor(host: Host) {
    this.host = host
    this.untracked = this.#compileUntracked()
  }

  add(plugin: Plugin): void {
    // Sorted, so that the order of registration decides nothing.
    this.plugins = [...this.plugins, plugin].sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)))
    this.untracked = this.#compileUntracked()
    this.#secrets = this.plugins.flatMap(({ stages }) => stages.secrets ?? [])
    const { amend, record, committed, encode, watches } = plugin.stages
    this.captures ||= Boolean(amend ?? record ?? committed ?? encode ?? watches)
  }

  #compileUntracked(): Target['untracked'] {
    const patterns = [...(this.host.untracked ?? []), ...this.plugins.flatMap(({ stages }) => stages.untracked ?? [])]
    return Object.assign(matchPaths(patterns), { patterns })
  }

  get name(): string {
    return this.host.name
  }

  get bson(): Target['bson'] {
    return this.host.driver.BSON
  }

  get raw(): Collection {
    return this.host.collection()
  }

  setting<Name extends keyof Settings>(name: Name): Required<Settings>[Name] {
    return (this.host.settings?.()?.[name] ?? globalSettings[name]) as Required<Settings>[Name]
  }

  get revisionField(): string {
    return this.setting('revisionField')
  }

  /** What an operation must wait for, if anything. */
  pending(method: string): Promise<unknown> | undefined {
    const waits = [this.host.connected?.(method), ...this.plugins.map(({ stages }) => stages.ready?.())]
    return waits.some(Boolean) ? Promise.all(waits) : undefined
  }

  async ready(): Promise<void> {
    await this.pending('find')
  }

  get hasSecrets(): boolean {
    return this.#secrets.length > 0
  }

  isSecret(path: Path): boolean {
    return this.#secrets.some((secrets) => secrets.paths(path))
  }

  storedForm(value: unknown, path: Path | null): unknown {
    return this.#secrets.reduce((form, secrets) => convert(secrets, 'seal', form, path), value)
  }

  plainForm(value: unknown, path: Path | null): unknown {
    return this.#secrets.reduceRight((form, secrets) => convert(secrets, 'open', form, path), value)
  }

  decode(stored: Doc): Doc {
    return decode(this, stored) as Doc
  }

  exactForm(value: unknown, options: WriteOptions = { ignoreUndefined: true }): unknown {
    return exactForm(value, this.bson, options)
  }

  async *images(filter: Doc, options: ReadOptions & Pick<FindOptions, 'sort'> = {}): AsyncIterable<Image> {
    await this.ready()
    yield* streamImages(this, filter, { ...options })
  }

  async image(id: unknown, { session }: ReadOptions = {}): Promise<Image | null> {
    for await (const image of this.images({ _id: { $eq: id } }, { session })) return image
    return null
  }

  imageOf(raw: Doc): Image {
    return new Image(raw, this)
  }

  guard(image: Image): Doc {
    return guardOf(this, image)
  }

  touch(image: Image, options: TouchOptions = {}): Promise<Image | null> {
    return touch(this, image, options)
  }

  transaction<T>(work: (session: ClientSession | undefined) => Promise<T>, options: WritingOptions = {}): Promise<T> {
    return inTransaction(this, work, options)
  }
}

function convert(secrets: Secrets, way: 'seal' | 'open', value: unknown, path: Path | null): unknown {
  if (path === null) return secrets[way](value, null)
  return secrets.paths.map(value, (match, at) => secrets[way](match, at), path)
}
