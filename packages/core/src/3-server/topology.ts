import type { MongoClient } from 'mongodb'

export type Topology = 'standalone' | 'replica set' | 'sharded'

const answers = new WeakMap<MongoClient, Promise<Topology>>()

async function ask(client: MongoClient): Promise<Topology> {
  const hello = await client.db('admin').command({ hello: 1 })
  if (hello.msg === 'isdbgrid') return 'sharded'
  return hello.setName ? 'replica set' : 'standalone'
}

/** What kind of deployment a client is connected to. The server is asked once. */
export function topologyOf(client: MongoClient): Promise<Topology> {
  let answer = answers.get(client)
  if (!answer) {
    answer = ask(client)
    answers.set(client, answer)
    answer.catch(() => answers.delete(client))
    // A closed client can be connected again, to a server that has changed.
    client.once('topologyClosed', () => answers.delete(client))
  }
  return answer
}
