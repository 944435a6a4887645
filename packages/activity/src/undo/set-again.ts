import { groupBy, idKey, overlap } from '@goosetrail/core/internal'
import { batchesOf, type Doc, equal } from '@goosetrail/core/kit'
import { changesBetween } from '../feed/field-changes.js'
import { memberFor, type RecordedCollection } from '../recorded-collections.js'
import { type ChangeRows, idOf, rowsOf } from '../rows.js'
import { ignoredPaths, type KnownStates, statesOf } from '../states.js'
import type { Plan } from './plan.js'
import { changesIn, inOrder, type Position, positionOf } from './reversal.js'
import { revert } from './revert.js'

// A field can change and then be given the context's value again. It looks untouched, but that value is now somebody's
// own choice. Only an undo does not count, so that several contexts can be taken back from the newest to the oldest.

/** Bounds the rows and states that are held at once. */
const AT_ONCE = 50
/** A later write can have an earlier date if another machine has made it. */
const CLOCK_SKEW_MS = 60_000

const fieldsBetween = (a: Doc, b: unknown) => changesBetween(a, b).map(({ field }) => field)

function mayBeSetAgain({ reversal: { before, after, last }, current, wanted, problems }: Plan): boolean {
  if (!before || !after || !last || !current || !wanted || problems.length > 0) return false
  return last.revision !== current.revision || !equal(last.epoch, current.epoch)
}

/** An undo that hides or shows a document has soft delete's intent, so those writes count as undos too. */
function isUndo(collection: RecordedCollection, [{ source, row }]: ChangeRows, state: Doc): boolean {
  const { intent } = source.reader.summarize(row)
  const { hide, show } = memberFor(collection, state).trash?.intents ?? {}
  return intent !== undefined && ['undo', hide, show].includes(intent)
}

/** The fields that a plan writes and that another write has set last. `later` has the newest change first. */
function fieldsSetAgain(plan: Plan, later: readonly ChangeRows[], states: readonly (KnownStates | undefined)[]) {
  const { collection, id, before, after, omitted } = plan.reversal
  const ignored = ignoredPaths(collection.target, omitted)
  /** Where a state lacks what the context wrote. */
  const lackingIn = (given: Doc) => {
    const state = { _id: id, ...given }
    return fieldsBetween(state, revert(after as Doc, before as Doc, state, ignored).value)
  }
  let open = fieldsBetween(plan.current?.exact as Doc, plan.wanted)
  const found: string[] = []
  for (const [index, step] of states.entries()) {
    if (!step?.before || !step.after) continue
    const [had, has] = [lackingIn(step.before), lackingIn(step.after)]
    const isIn = (fields: readonly string[], field: string) => fields.some((other) => overlap(field, other))
    const set = open.filter((field) => isIn(had, field) && !isIn(has, field))
    if (!isUndo(collection, later[index] as ChangeRows, step.after)) found.push(...set)
    open = open.filter((field) => !set.includes(field))
  }
  return new Set(found)
}

/** Adds a conflict for each field that has the context's value only because a later write has set it again. */
export async function noteFieldsSetAgain(collection: RecordedCollection, plans: readonly Plan[]): Promise<void> {
  const sources = collection.sources.filter(({ reader }) => reader.statesOf && !reader.keyPath)
  for await (const some of batchesOf(plans.filter(mayBeSetAgain), { batchSize: AT_ONCE })) {
    const lastOf = ({ reversal }: Plan): Position => reversal.last as Position
    const ids = some.map(({ reversal }) => reversal.id)
    const $gte = new Date(Math.min(...some.map((plan) => lastOf(plan).time.getTime())) - CLOCK_SKEW_MS)
    const found = await Promise.all(
      sources.map((source) =>
        rowsOf(source, source.reader.filterForIds(ids), source.reader.filterForChanges({}), {
          [source.layout.time]: { $gte },
          [source.layout.revision]: { $exists: true },
        }),
      ),
    )
    const byId = groupBy(found.flat(), (each) => idKey(idOf(each)))
    for (const plan of some) {
      const all = changesIn(byId.get(idKey(plan.reversal.id)) ?? [])
      const later = all.filter((change) => inOrder(positionOf(change), lastOf(plan)) > 0).reverse()
      // It takes one change to leave the value, and another to return to it.
      if (later.length < 2) continue
      for (const field of fieldsSetAgain(plan, later, await statesOf(later)))
        plan.problems.push({ field, reason: 'changed' })
    }
  }
}
