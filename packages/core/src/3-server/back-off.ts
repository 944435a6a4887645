import { setImmediate, setTimeout } from 'node:timers/promises'

const LONGEST_MS = 50

/** Waits before another try. The wait is random, so that writers who collided do not collide again. */
export function backOff(tries: number): Promise<void> {
  return tries === 0 ? setImmediate() : setTimeout(Math.random() * Math.min(2 ** tries, LONGEST_MS))
}
