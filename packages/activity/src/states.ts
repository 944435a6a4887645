import { type ModelTarget, matchPaths, type PathMatcher } from '@goosetrail/core'
import { groupBy, type States } from '@goosetrail/core/internal'
import type { Path } from '@goosetrail/core/kit'
import type { Source } from './recorded-collections.js'
import type { ChangeRows, SourceRow } from './rows.js'

/** The states around a change, with the recorder that has given them. */
export interface KnownStates extends States {
  readonly source: Source
  /** The patterns of the paths that these states leave out. */
  readonly omitted: readonly string[]
}

const omittedIn = ({ source, row }: SourceRow) => source.reader.omittedIn?.(row) ?? []

const isCopy = ({ source, row }: SourceRow) => Number(source.reader.isCopy?.(row) ?? false)

/** For each change, its states from the recorder that leaves out least. Undefined where none can give them. */
export async function statesOf(changes: readonly ChangeRows[]): Promise<(KnownStates | undefined)[]> {
  const known: (KnownStates | undefined)[] = changes.map(() => undefined)
  const candidates = changes.map((rows) =>
    rows
      .filter(({ source }) => source.reader.statesOf)
      .sort((a, b) => omittedIn(a).length - omittedIn(b).length || isCopy(b) - isCopy(a)),
  )
  for (let round = 0; candidates.some((rows) => rows.length > round); round++) {
    const asked = candidates.flatMap((rows, index) => {
      const next = rows[round]
      return next && (!known[index] || known[index].uncertain) ? { ...next, index } : []
    })
    for (const [source, items] of groupBy(asked, (item) => item.source)) {
      const found = (await source.reader.statesOf?.(items.map(({ row }) => row))) ?? []
      for (const [position, item] of items.entries()) {
        const states = found[position]
        if (states && !(states.uncertain && known[item.index]))
          known[item.index] = { ...states, source, omitted: omittedIn(item) }
      }
    }
  }
  return known
}

const matchers = new Map<string, PathMatcher>()

/** Matches the paths that say nothing of a change: timestamps and the like, and those that the states leave out. */
export function ignoredPaths(target: ModelTarget, omitted: readonly string[]): PathMatcher[] {
  const key = JSON.stringify(omitted)
  if (!matchers.has(key)) matchers.set(key, matchPaths(omitted))
  return [target.untracked, target.unrecorded, matchers.get(key) as PathMatcher]
}

export const withoutIgnored = (ignored: readonly PathMatcher[], value: unknown, path: Path = []): unknown =>
  ignored.reduce((rest, matcher) => matcher.map(rest, () => undefined, path), value)
