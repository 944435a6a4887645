import type { Connection } from 'mongoose'
import { withPlainDocuments } from '../../1-values/as-document.js'
import type { Doc } from '../../1-values/doc.js'
import { sharedState } from '../../1-values/shared-state.js'
import type { SideCollection } from '../../2-contract/target.js'
import type { ModelTarget } from '../attaching/model-target.js'
import { type AnyModel, modelInternals } from '../internals/internals.js'
import { wrapMethod } from '../internals/wrap-method.js'

// A row model, such as `Model.Patches`, runs no stages. This lets encryption refuse a call before it is sent.

export type RowCollection = SideCollection & { readonly model: AnyModel }

/** The parts of a query, an aggregate or one bulk write that can hold conditions. */
export interface RowCall {
  readonly filter?: unknown
  readonly update?: unknown
  readonly projection?: unknown
  readonly arrayFilters?: unknown
  readonly pipeline?: unknown
}

type Check = (call: RowCall) => void
type RowQuery = ReturnType<AnyModel['find']>
type RowAggregate = ReturnType<AnyModel['aggregate']>

/** By connection, then by row model and collection, then by the model whose rows they are. */
const allChecks = sharedState('rowChecks', () => new WeakMap<Connection, Map<string, Map<string, Check>>>())

const OWNER = 'row-checks'
const keyOf = (model: AnyModel) => `${model.modelName}\0${model.collection.name}`

function callOf(query: RowQuery): RowCall {
  const { arrayFilters } = query.getOptions()
  return { filter: query.getFilter(), update: query.getUpdate(), projection: query.projection(), arrayFilters }
}

function intercept(model: AnyModel, checks: ReadonlyMap<string, Check>): void {
  function before<This>(holder: object, names: string[], callsOf: (self: This, args: unknown[]) => RowCall[]): void {
    for (const name of names) {
      wrapMethod<This, unknown>(holder, name, OWNER, (self, original, args) => {
        try {
          for (const call of withPlainDocuments(callsOf(self, args))) for (const check of checks.values()) check(call)
        } catch (error) {
          if (name === 'cursor') throw error
          return Promise.reject(error)
        }
        return Reflect.apply(original, self, args)
      })
    }
  }
  before<RowQuery>(modelInternals(model).Query.prototype, ['exec', 'cursor'], (query) => [callOf(query)])
  before(model, ['bulkWrite'], (_, [writes]) =>
    [writes]
      .flat()
      .flatMap((write) =>
        Object.entries(Object(write) as Doc).map(([, each]) => ({ ...Object(each), document: null })),
      ),
  )
  wrapMethod<AnyModel, RowAggregate>(model, 'aggregate', OWNER, (self, original, args) => {
    const aggregate = Reflect.apply(original, self, args)
    before<RowAggregate>(aggregate, ['exec', 'cursor', 'explain'], (own) => [{ pipeline: own.pipeline() }])
    return aggregate
  })
}

function checksOn(connection: Connection): Map<string, Map<string, Check>> {
  const byModel = allChecks.get(connection) ?? new Map<string, Map<string, Check>>()
  if (allChecks.has(connection)) return byModel
  allChecks.set(connection, byModel)
  // Models that share one collection of rows each compile its model again, also those that encrypt nothing.
  connection.on('model', (model: AnyModel) => {
    const checks = byModel.get(keyOf(model))
    if (checks) intercept(model, checks)
  })
  return byModel
}

/** Has `check` see each call through the row models of a target, also those that plugins declare later. */
export function checkRowCalls(target: ModelTarget, check: (rows: RowCollection, call: RowCall) => void): void {
  function cover<Side>(side: Side): Side {
    const rows = side as RowCollection
    if (!rows.visit) return side
    const byModel = checksOn(rows.model.db)
    const checks = byModel.get(keyOf(rows.model)) ?? new Map<string, Check>()
    checks.set(`${target.name}\0${JSON.stringify(rows.filter)}`, (call) => check(rows, call))
    byModel.set(keyOf(rows.model), checks)
    intercept(rows.model, checks)
    return side
  }
  for (const side of target.sides) cover(side)
  wrapMethod(target, 'sideCollection', OWNER, (self, original, args) => cover(Reflect.apply(original, self, args)))
}
