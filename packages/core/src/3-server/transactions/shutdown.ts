import type { MongoClient } from 'mongodb'
import { GoosetrailError } from '../../1-values/errors/goosetrail-error.js'
import { sharedState } from '../../1-values/shared-state.js'
import { waitAtMost } from '../wait-at-most.js'

// A client that closes between two commands of a write would leave its transaction open on the server, and the
// document locked for a minute, or else a write without its rows. So `close` first lets the running writes end.

const DRAIN_MS = 5000

/** The writes that are running on one client. */
class RunningWrites {
  /** How often the client has been closed. A closed client connects again at its next command. */
  closings = 0
  #count = 0
  #drained: (() => void)[] = []

  constructor(client: MongoClient) {
    const { close } = client
    client.close = async (...args) => {
      if (this.#count > 0) await waitAtMost(DRAIN_MS, new Promise<void>((resolve) => this.#drained.push(resolve)))
      this.closings++
      return close.apply(client, args)
    }
  }

  /** Runs a write. It is to call `assertOpen` before each transaction or batch. */
  async run<T>(write: (assertOpen: () => void) => Promise<T>): Promise<T> {
    const { closings } = this
    this.#count++
    try {
      return await write(() => {
        if (this.closings === closings) return
        throw new GoosetrailError('CONNECTION_CLOSED', 'The connection was closed before this write had finished.')
      })
    } finally {
      if (--this.#count === 0) for (const resolve of this.#drained.splice(0)) resolve()
    }
  }
}

const byClient = sharedState('running-writes', () => new WeakMap<MongoClient, RunningWrites>())

export function runningWritesOf(client: MongoClient): Pick<RunningWrites, 'run'> {
  return byClient.get(client) ?? (byClient.set(client, new RunningWrites(client)).get(client) as RunningWrites)
}
