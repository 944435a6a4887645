import { GoosetrailError } from '@goosetrail/core'
import { type Engine, type RegisteredModel, type RowPlaces, registryOf } from '@goosetrail/core/internal'
import type { Connection } from 'mongoose'
import type { FollowOptions } from './options.js'

/** A collection that this process can record. */
export interface Subject {
  readonly name: string
  /** The base model's, which runs the plugins of its discriminators too. */
  readonly engine: Engine
  /** The base model, and then its discriminators. */
  readonly models: readonly [RegisteredModel, ...RegisteredModel[]]
}

export const rowPlacesOf = ({ engine }: Subject): RowPlaces[] =>
  engine.plugins.recorders.flatMap(({ stages }) => stages.history?.sources() ?? [])

export function cannotFollow(model: string, obstacle: string): GoosetrailError {
  const advice = `Change that, or leave it out with follow(connection, { except: ['${model}'] }).`
  return new GoosetrailError('CANNOT_FOLLOW', `${model} cannot be followed, as ${obstacle}. ${advice}`)
}

/** Throws if a model's rows could not commit with the follower's position, or its own writes could not be told apart. */
export function checkSubject({ engine, models }: Subject): void {
  for (const { target } of models) {
    if ((target as unknown as Engine).setting('transactions') === 'never')
      throw cannotFollow(engine.name, `${target.name} is configured with transactions: 'never'`)
  }
  const foreign = engine.sides.find((side) => !side.sharesTransactions)
  if (foreign) throw cannotFollow(engine.name, `its rows in ${foreign.name} go through another client`)
}

/** The recorded collections of a connection, as its models are now. */
export function subjectsOf(connection: Connection, { except = [] }: FollowOptions): Subject[] {
  const registry = registryOf(connection)
  const subjects = new Map<string, Subject>()
  for (const base of registry) {
    const engine = base.target as unknown as Engine
    if (base.target.base || engine.plugins.recorders.length === 0 || except.includes(engine.name)) continue
    const name = engine.raw.collectionName
    const rival = subjects.get(name)
    if (rival) throw cannotFollow(engine.name, `${rival.engine.name} records its collection ${name} too`)
    const discriminators = registry.filter(({ target }) => target.base === base.target)
    subjects.set(name, { name, engine, models: [base, ...discriminators] })
  }
  return [...subjects.values()]
}
