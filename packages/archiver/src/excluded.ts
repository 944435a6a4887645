import { ExcludedPaths, pairElements } from '@goosetrail/core/internal'
import { childOf, type Doc, isDoc, type Path, setOwn } from '@goosetrail/core/kit'

/** What versions leave out of a document, and a restore therefore leaves alone. */
export class Excluded extends ExcludedPaths {
  /** A document without its excluded parts. It keeps its `_id`, by which its versions are found. */
  omit(document: Doc): Doc {
    const rest = this.omitAt(document, []) as Doc
    return rest._id === document._id ? rest : { ...rest, _id: document._id }
  }

  /** `version` with each excluded value that `live` has. An array element that the version lacks goes as a whole. */
  keepLive(version: unknown, live: unknown, path: Path = []): unknown {
    if (this.excludes(Array.isArray(live) ? [...path, '$'] : path)) return live === undefined ? version : live
    if (this.omitAt(live, path) === live) return version
    if (Array.isArray(live)) return Array.isArray(version) ? this.#keepInElements(version, live, path) : version
    if (!isDoc(live) || Array.isArray(version)) return version
    const merged: Doc = isDoc(version) ? { ...version } : {}
    for (const key of Object.keys(live)) {
      const value = this.keepLive(childOf(version, key), live[key], [...path, key])
      if (value !== undefined) setOwn(merged, key, value)
    }
    return isDoc(version) || Object.keys(merged).length > 0 ? merged : version
  }

  /** Elements are paired by `_id`. Those without one are paired by what is recorded of them, else by position. */
  #keepInElements(version: readonly unknown[], live: readonly unknown[], path: Path): unknown[] {
    const recorded = (elements: readonly unknown[]) => this.omitAt(elements, path) as unknown[]
    const { sources, removed } = pairElements(recorded(live), recorded(version))
    return version.map((element, index) => {
      const wasEdited = removed.has(index) && (childOf(element, '_id') ?? childOf(live[index], '_id')) === undefined
      const source = sources[index] === -1 && wasEdited ? index : (sources[index] as number)
      return source === -1 ? element : this.keepLive(element, live[source], [...path, index])
    })
  }
}
