const COMMANDS = 'insert update delete findAndModify find getMore aggregate count commitTransaction abortTransaction'

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Asked of the server, as the driver's command monitoring would slow every contender. */
async function commandsSoFar(db) {
  const { metrics } = await db.admin().command({ serverStatus: 1, wiredTiger: 0, locks: 0, tcmalloc: 0 })
  return COMMANDS.split(' ').reduce((sum, name) => sum + Number(metrics.commands[name].total), 0)
}

/**
 * Times `run(contender, step)` for each contender in short turns, in an order that shifts each round, so that drift
 * in the machine falls on all alike. As many untimed rounds come first, for the compiler to settle.
 * `step` counts up from 0 for each contender.
 * A ratio is the median, over the rounds, of a contender's time over the first contender's in the same round.
 */
export async function race(db, contenders, { rounds, calls, run }) {
  const times = contenders.map(() => [])
  const trips = []
  for (let round = 0; round < 2 * rounds; round++) {
    for (const turn of contenders.keys()) {
      const index = (turn + round) % contenders.length
      const counted = round === rounds - 1 ? await commandsSoFar(db) : undefined
      const start = performance.now()
      for (let call = 0; call < calls; call++) await run(contenders[index], round * calls + call)
      if (round >= rounds) times[index].push((performance.now() - start) / calls)
      if (counted !== undefined) trips[index] = ((await commandsSoFar(db)) - counted) / calls
    }
  }
  const results = times.map((own, index) => ({
    milliseconds: median(own),
    ratio: median(own.map((time, round) => time / times[0][round])),
    trips: trips[index],
  }))
  return { results, steps: 2 * rounds * calls }
}
