import type { Path } from '../1-values/doc.js'
import { matchPaths } from '../1-values/paths/match-paths.js'
import { pathsOf } from '../1-values/update-paths.js'
import type { Secrets } from './advanced-stages.js'
import type { Update, Write } from './operation.js'
import { covers, type Discriminator, isPaused, type Plugin } from './plugin.js'
import type { Target } from './target.js'

/** What a schema says of its paths, before any plugin does. */
export interface SchemaPaths {
  /** Paths whose changes alone are no change, such as timestamps. */
  readonly untracked?: readonly string[]
  /** Paths that no row may hold. It is asked on every use, as a discriminator can add some later. */
  readonly unrecorded?: () => Target['unrecorded']
}

const NO_PATHS = Object.assign(matchPaths([]), { patterns: [] })

/** The plugins of one collection, and what follows from all of them together. */
export class PluginSet {
  /** Sorted by name, so that the order of registration decides nothing. */
  all: readonly Plugin[] = []
  /** The plugins that keep a history, or record every write. A collection is only followed for their sake. */
  recorders: readonly Plugin[] = []
  untracked: Target['untracked']
  /** Whether documents may carry the hidden field, so that reads must leave it out. */
  captures = false
  /** Whether results have to be decoded. */
  decodes = false
  /** The discriminators that have secrets of their own. */
  secretDiscriminators: readonly Discriminator[] = []
  #secrets: readonly Secrets[] = []
  readonly #unrecorded: () => Target['unrecorded']

  constructor({ untracked = [], unrecorded = () => NO_PATHS }: SchemaPaths) {
    this.#unrecorded = unrecorded
    this.untracked = Object.assign(matchPaths(untracked), { patterns: untracked })
  }

  add(plugin: Plugin): void {
    const { amend, record, committed, encode, decode, watches, secrets, untracked = [] } = plugin.stages
    const patterns = [...this.untracked.patterns, ...untracked]
    this.all = [...this.all, plugin].sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)))
    this.recorders = this.all.filter(({ stages }) => stages.record && (stages.history || !stages.watches))
    this.untracked = Object.assign(matchPaths(patterns), { patterns })
    this.captures ||= Boolean(amend ?? record ?? committed ?? encode ?? watches)
    this.decodes ||= Boolean(decode)
    this.#secrets = this.all.flatMap(({ stages }) => stages.secrets ?? [])
    if (plugin.only && secrets) this.secretDiscriminators = [...this.secretDiscriminators, plugin.only]
  }

  get hasSecrets(): boolean {
    return this.#secrets.length > 0
  }

  /** Whether the path is at or inside a secret value. */
  isSecret(path: Path): boolean {
    return this.#secrets.some((secrets) => secrets.paths(path))
  }

  /** Whether the path is at, inside or above a secret value. */
  touchesSecret(path: Path | string): boolean {
    return this.#secrets.some((secrets) => secrets.paths.touches(path))
  }

  /** Whether any operator of an update names a path that touches a secret. */
  updatesSecret(update: Update): boolean {
    return pathsOf(update).some((path) => this.touchesSecret(path))
  }

  seal(value: unknown, path: Path | null): unknown {
    return this.#secrets.reduce((form, secrets) => convert(secrets, 'seal', form, path), value)
  }

  open(value: unknown, path: Path | null): unknown {
    return this.#secrets.reduceRight((form, secrets) => convert(secrets, 'open', form, path), value)
  }

  get unrecorded(): Target['unrecorded'] {
    return this.#unrecorded()
  }

  /** See `Change.rowForm`. */
  readonly rowForm = (value: unknown, path: Path | null): unknown =>
    this.seal(path ? this.unrecorded.map(value, () => undefined, path) : value, path)

  /** The marks for a document that this write creates. */
  marksFor(write: Write): string[] {
    const document = 'document' in write ? write.document : null
    const recording = this.all.filter((plugin) => !isPaused(plugin, write) && covers(plugin, document))
    return recording.flatMap(({ stages: { mark } }) => (typeof mark === 'function' ? mark(write) : mark) ?? [])
  }
}

function convert(secrets: Secrets, way: 'seal' | 'open', value: unknown, path: Path | null): unknown {
  if (path === null) return secrets[way](value, null)
  return secrets.paths.map(value, (match, at) => secrets[way](match, at), path)
}

/** A plugin that does not seal the paths that `plugins` seal already, so that nothing is sealed twice. */
export function withoutSharedSecrets(plugins: PluginSet, plugin: Plugin): Plugin {
  const { secrets } = plugin.stages
  const earlier = plugins.all.flatMap(({ stages }) => stages.secrets ?? [])
  if (!secrets || earlier.length === 0) return plugin
  const isTaken = (path: Path | null) => path === null || earlier.some((other) => other.paths(path))
  const own: Secrets = {
    get paths() {
      return secrets.paths
    },
    seal: (value, path) => (isTaken(path) ? value : secrets.seal(value, path)),
    open: (value, path) => (isTaken(path) ? value : secrets.open(value, path)),
    unindexed: (path) => secrets.unindexed?.(path) ?? [],
  }
  return { ...plugin, stages: { ...plugin.stages, secrets: own } }
}
