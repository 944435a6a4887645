import { matchPaths, type PathMatcher } from '@goosetrail/core'
import { mapChildren, type Path } from '@goosetrail/core/kit'
import { NOT_TRACKED, type Options } from './options.js'

const fits = (pattern: readonly string[], path: Path) =>
  pattern.every((key, depth) => {
    const actual = path[depth]
    return actual === undefined || key === '*' || (key === '$' ? typeof actual === 'number' : key === String(actual))
  })

/** Which fields `fieldsToTrack` and `fieldsNotToTrack` choose. */
export class Selection {
  readonly #patterns: readonly string[][]
  readonly #excluded: PathMatcher
  readonly #excludedKeys: ReadonlySet<unknown>

  constructor({ fieldsToTrack = [], fieldsNotToTrack = NOT_TRACKED }: Options) {
    this.#patterns = fieldsToTrack.map((pattern) => pattern.split('.'))
    this.#excluded = matchPaths(fieldsNotToTrack)
    this.#excludedKeys = new Set(fieldsNotToTrack)
  }

  excludes(path: Path): boolean {
    if (this.#excluded(path)) return true
    // A pattern that spells out `orders.$.createdAt` means it, though the name is excluded elsewhere.
    const named = this.#patterns.filter((pattern) => fits(pattern, path))
    return path.some((key, depth) => this.#excludedKeys.has(key) && !named.some((pattern) => pattern[depth] === key))
  }

  /** Whether a declared path, which has no array positions, or anything inside it is tracked. */
  covers(path: Path): boolean {
    const isNamed = this.#patterns.some((pattern) =>
      fits(
        pattern.filter((key) => key !== '$'),
        path,
      ),
    )
    return (isNamed || this.#patterns.length === 0) && !this.excludes(path)
  }

  /** A value without its excluded parts. */
  trimmed(value: unknown, path: Path): unknown {
    return mapChildren(value, (child, key) =>
      this.excludes([...path, key]) ? undefined : this.trimmed(child, [...path, key]),
    )
  }

  /** Whether anything inside this path is tracked by itself. */
  reachesInside(path: Path): boolean {
    const { length } = this.#patterns
    return length === 0 || this.#patterns.some((pattern) => pattern.length > path.length && fits(pattern, path))
  }

  /**
   * How many keys of a path the pattern that tracks it names, or undefined if none does.
   * A pattern covers the objects inside it, and what its arrays gain and lose, but not the inside of their elements.
   */
  depthOf(path: Path): number | undefined {
    if (this.#patterns.length === 0) return path.length
    const position = path.findLastIndex((key) => typeof key === 'number')
    const covering = this.#patterns.filter(
      (pattern) => pattern.length > position && pattern.length <= path.length && fits(pattern, path),
    )
    return covering.length > 0 ? Math.max(...covering.map(({ length }) => length)) : undefined
  }
}
