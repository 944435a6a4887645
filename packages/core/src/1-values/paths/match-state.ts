/** One key of a pattern, with the keys that may follow it. */
export interface PatternNode {
  readonly keys: Map<string, PatternNode>
  anyIndex?: PatternNode
  anyKey?: PatternNode
  end?: boolean
  /** As in MongoDB's dotted paths, `items.qty` also means `qty` in each element of `items`. */
  readonly crossesArrays: boolean
}

/** Where a path has got to in all patterns at once. Each step is worked out once, and kept. */
export class MatchState {
  /** Whether a pattern ends here. */
  readonly ends: boolean
  readonly takesAnyKey: boolean
  /** The keys that patterns name next. */
  readonly names: ReadonlySet<string>
  readonly #nodes: readonly PatternNode[]
  /** All keys that no pattern names share the entry for null, so that users' keys cannot grow these. */
  readonly #inObjects = new Map<string | null, MatchState | undefined>()
  readonly #inArrays = new Map<string | null, MatchState | undefined>()

  constructor(nodes: readonly PatternNode[]) {
    this.#nodes = nodes
    this.ends = nodes.some((node) => node.end)
    this.takesAnyKey = nodes.some((node) => node.anyKey)
    this.names = new Set(nodes.flatMap((node) => [...node.keys.keys()]))
  }

  /** Undefined if no pattern goes on through this key. */
  next(key: string | number, inArray: boolean): MatchState | undefined {
    const text = String(key)
    const name = this.names.has(text) ? text : null
    const known = inArray ? this.#inArrays : this.#inObjects
    if (!known.has(name)) known.set(name, this.#step(name, inArray))
    return known.get(name)
  }

  #step(name: string | null, inArray: boolean): MatchState | undefined {
    const next = new Set<PatternNode>()
    for (const node of this.#nodes) {
      const named = name === null ? undefined : node.keys.get(name)
      if (named) next.add(named)
      if (node.anyKey) next.add(node.anyKey)
      if (inArray && node.anyIndex) next.add(node.anyIndex)
      if (inArray && node.crossesArrays && node.keys.size > 0) next.add(node)
    }
    return next.size > 0 ? new MatchState([...next]) : undefined
  }
}
