import type { ClientSession } from 'mongodb'
import type { Doc, Path } from '../1-values/doc.js'
import type { Image } from '../2-contract/image.js'
import type { StagedCollection } from '../2-contract/staged-collection.js'
import type { ReadOptions, Target, TouchOptions, WritingOptions } from '../2-contract/target.js'
import { guardOf } from '../3-server/guard.js'
import { readImage } from '../3-server/read-images.js'
import { streamFind } from '../3-server/reads.js'
import { touch } from '../3-server/touch.js'
import { inCallersTransaction, transactionOf } from '../3-server/transactions/callers-transaction.js'
import { inTransaction } from '../3-server/transactions/in-transaction.js'
import { checkSides } from '../3-server/transactions/support.js'
import { Engine } from './engine.js'
import { PipelineCollection } from './pipeline-collection.js'

/** An engine with the members that plugins see. `Target` documents them. */
export class EngineTarget extends Engine implements Target {
  readonly collection: StagedCollection = new PipelineCollection(this)
  readonly #warnings = new Set<string>()

  get untracked(): Target['untracked'] {
    return this.plugins.untracked
  }

  get unrecorded(): Target['unrecorded'] {
    return this.plugins.unrecorded
  }

  warn(message: string): void {
    if (this.#warnings.has(message)) return
    this.#warnings.add(message)
    this.logWarning(message)
  }

  async ready(): Promise<void> {
    await this.pending('find')
  }

  get hasSecrets(): boolean {
    return this.plugins.hasSecrets
  }

  isSecret(path: Path): boolean {
    return this.plugins.isSecret(path)
  }

  seal(value: unknown, path: Path | null): unknown {
    return this.plugins.seal(value, path)
  }

  storedForm(value: unknown, path: Path | null): unknown {
    return this.seal(value, path)
  }

  plainForm(value: unknown, path: Path | null): unknown {
    const plain = this.plugins.open(value, path)
    if (path) for (const { stages } of this.plugins.all) stages.checkOpened?.(plain, path)
    return plain
  }

  async *scan(filter: Doc, options: ReadOptions = {}): AsyncIterable<Doc> {
    await this.ready()
    yield* streamFind(this, filter, { ...options })
  }

  async *images(filter: Doc, options: ReadOptions = {}): AsyncIterable<Image> {
    for await (const raw of this.scan(filter, options)) yield this.imageOf(raw)
  }

  async image(id: unknown, { session }: ReadOptions = {}): Promise<Image | null> {
    await this.ready()
    return readImage(this, { _id: { $eq: id } }, { session })
  }

  guard(image: Image): Doc {
    return guardOf(this, image)
  }

  touch(image: Image, options: TouchOptions = {}): Promise<Image | null> {
    return touch(this, image, options)
  }

  transaction<T>(work: (session: ClientSession | undefined) => Promise<T>, options: WritingOptions = {}): Promise<T> {
    const callers = transactionOf(options.session)
    return inCallersTransaction(options.session, async () => {
      await this.pending('find', options.session)
      checkSides(this)
      callers?.assertOpen()
      return callers ? work(callers.session) : inTransaction(this, work, options)
    })
  }
}
