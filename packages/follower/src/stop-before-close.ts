import { setTimeout as sleep } from 'node:timers/promises'
import type { MongoClient } from 'mongodb'

const PATIENCE_MS = 5000

const running = new WeakMap<MongoClient, Set<() => Promise<void>>>()

/**
 * Has a client stop its followers before it closes. It would otherwise leave a transaction open on the server, and
 * connect again at the follower's next command.
 */
export function stopBeforeClose(client: MongoClient, stop: () => Promise<void>, stopped: Promise<void>): void {
  const stops = running.get(client) ?? new Set()
  if (!running.has(client)) {
    const { close } = client
    client.close = async (...args) => {
      await Promise.race([Promise.all([...stops].map((each) => each())), sleep(PATIENCE_MS, undefined, { ref: false })])
      return close.apply(client, args)
    }
  }
  running.set(client, stops.add(stop))
  void stopped.then(() => stops.delete(stop))
}
