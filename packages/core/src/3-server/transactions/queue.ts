/** Runs the tasks of each key one after another. */
export class Queue<Key> {
  readonly #tails = new Map<Key, Promise<void>>()

  async run<T>(key: Key | undefined, task: () => Promise<T>): Promise<T> {
    if (key === undefined) return task()
    const previous = this.#tails.get(key)
    let release = () => {}
    const tail = new Promise<void>((resolve) => {
      release = resolve
    })
    this.#tails.set(key, tail)
    try {
      if (previous) await previous
      return await task()
    } finally {
      if (this.#tails.get(key) === tail) this.#tails.delete(key)
      release()
    }
  }
}
