import type { Path } from '../1-values/doc.js'
import { matchPaths, type PathMatcher } from '../1-values/paths/match-paths.js'
import type { Target } from '../2-contract/target.js'

const drop = () => undefined

/** The paths that a recorder leaves out: those in its option `excludes`, and those with `trail: false` in the schema. */
export class ExcludedPaths {
  readonly #matches: PathMatcher

  constructor(
    protected readonly target: Target,
    protected readonly listed: readonly string[] = [],
  ) {
    this.#matches = matchPaths(listed)
  }

  /** Whether the path is at or inside an excluded value. */
  excludes(path: Path): boolean {
    return this.#matches(path) || this.target.unrecorded(path)
  }

  protected touchesExcluded(path: Path): boolean {
    return this.#matches.touches(path) || this.target.unrecorded.touches(path)
  }

  /** A value at `path` without its excluded parts. */
  omitAt(value: unknown, path: Path): unknown {
    return this.target.unrecorded.map(this.#matches.map(value, drop, path), drop, path)
  }
}
