import type { Binary } from 'mongodb'
import { bsonType, type Doc, isDoc } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { equalityIn } from '../1-values/id-forms.js'
import type { Delete, Replace, UpdateWrite, Write } from '../2-contract/operation.js'
import type { PluginSet } from '../2-contract/plugin-set.js'
import { firstRevision, newEpoch, storedMark, withNextRevision } from '../2-contract/revision.js'
import { storedStamp } from '../2-contract/stream-stamp.js'
import type { Store } from '../3-server/store.js'

// Under `capture: 'stream'` a write takes its revision and leaves its context in the one command that it is anyway.

/** A larger context would weigh on every read of the document. */
const STAMP_BYTES = 4096

let serial = 0

/** The one id that a filter allows, if it names one. */
function pinnedId({ filter, options }: UpdateWrite | Replace): unknown {
  const id = equalityIn(filter._id)
  return options.collation && typeof id === 'string' ? undefined : id
}

function mentions(value: unknown, field: string): boolean {
  if (typeof value === 'string') return value.includes(field) || /^\$\$(ROOT|CURRENT)$/.test(value)
  if (Array.isArray(value)) return value.some((each) => mentions(each, field))
  return isDoc(value) && Object.entries(value).some(([key, each]) => key.includes(field) || mentions(each, field))
}

/** Whether a pipeline neither sees the hidden field nor drops it. */
const leavesAlone = (pipeline: readonly Doc[], field: string) =>
  pipeline.every((stage) => Object.keys(stage).every((name) => /^\$(set|addFields|unset)$/.test(name))) &&
  !mentions(pipeline, field)

/** Whether a pipeline stores this replacement as `replaceOne` would, and fails as that would. */
function fitsPipeline(write: Replace): boolean {
  const { document } = write
  if (document._id !== undefined && !equal(document._id, pinnedId(write))) return false
  return Object.entries(document).every(([key, value]) => key[0] !== '$' && bsonType(value) !== 'Timestamp')
}

/** The expression for what `withNextRevision` does. */
function nextHidden({ bson, revisionField: field }: Store, stamp: Binary): Doc {
  const n = { $add: [{ $ifNull: [`$${field}.n`, 0] }, 1] }
  return { $mergeObjects: [{ e: [newEpoch(bson)] }, `$${field}`, { n, c: stamp }] }
}

/** The write to send in place of this one. Undefined if no one command does exactly what capture would. */
export function stampWrite(store: Store, plugins: PluginSet, write: Exclude<Write, Delete>): Write | undefined {
  const { bson, revisionField: field } = store
  const { kind, at, context, intent, skip, options } = write
  const creates = kind === 'insert' || options.upsert
  const id = write.kind === 'insert' ? write.document._id : creates ? pinnedId(write) : undefined
  if (creates && id === undefined) return undefined
  serial = (serial + 1) | 0
  const stamp = storedStamp(bson, {
    ...{ kind, at, context, intent, serial },
    skip: skip.length > 0 ? skip : undefined,
    creates: creates ? [store.namespace, id] : undefined,
  })
  if (stamp.length() > STAMP_BYTES) return undefined

  if (write.kind === 'insert') {
    const hidden = { ...firstRevision(bson, plugins.marksFor(write)), c: stamp }
    return { ...write, document: { _id: id, ...write.document, [field]: hidden } }
  }
  if (write.kind === 'update' && !Array.isArray(write.update)) {
    const given = write.update
    if (!Object.values(given).every(isDoc)) return undefined
    const update = withNextRevision(given, field, newEpoch(bson))
    update.$set = { ...(given.$set as Doc), [`${field}.c`]: stamp }
    const marks = creates ? plugins.marksFor(write).map((mark) => storedMark(bson, mark)) : []
    if (marks.length > 0) update.$setOnInsert = { ...(given.$setOnInsert as Doc), [`${field}.m`]: marks }
    return { ...write, update }
  }
  // A pipeline cannot tell whether it is creating its document, and so whether to mark it.
  if (creates) return undefined
  const hidden = { [field]: nextHidden(store, stamp) }
  if (write.kind === 'update') {
    const pipeline = write.update as Doc[]
    return leavesAlone(pipeline, field) ? { ...write, update: [...pipeline, { $set: hidden }] } : undefined
  }
  if (!fitsPipeline(write)) return undefined
  // A replacement cannot read the revision that it replaces, and a pipeline can.
  const { document, ...rest } = write
  const $replaceWith = { $mergeObjects: [{ _id: '$_id' }, { $literal: document }, hidden] }
  return { ...rest, kind: 'update', update: [{ $replaceWith }] }
}
