import { logHistory } from '@goosetrail/log-history'
import mongooseHistoryTrace from '@goosetrail/log-history/trace'
import mongooseTracker from '@goosetrail/log-history/tracker'
import { conformance } from '@goosetrail/testing'
import { expect } from 'vitest'
import { rowsOf } from './rows.js'

const MOVED_BY_MONGOOSE = ['createdAt', 'updatedAt', '__v', 'history']
const METHODS = { create: 'created', update: 'updated', delete: 'deleted' }

/** The top-level fields that an update changed, judged without the plugin. */
function changedFields({ kind, before, after }) {
  if (kind !== 'update') return []
  const fields = new Set([...Object.keys(before), ...Object.keys(after)])
  const differs = (field) => JSON.stringify(before[field]) !== JSON.stringify(after[field])
  return [...fields].filter((field) => !MOVED_BY_MONGOOSE.includes(field) && differs(field)).sort()
}

const heads = (paths) => [...new Set(paths.map((path) => path.split('.')[0]))].sort()

conformance('the three formats on one model', {
  plugins: [logHistory, [mongooseHistoryTrace, { isStrict: false }], [mongooseTracker, { fieldsNotToTrack: [] }]],
  hidden: (key) => key === 'history',
  async check({ db, Order, before, after, changes }) {
    const logs = (await rowsOf(db, Order)).slice(before.length)
    expect(logs.map((row) => [row.change_type, row.model_id, heads(row.logs.map((log) => log.field_name))])).toEqual(
      changes.map((change) => [change.kind, change.id, changedFields(change)]),
    )

    const traces = (await db.raw('historyLogs')).slice(before.length)
    const traced = ({ method, changes }) => (method === 'updated' ? heads(changes.map(({ path }) => path)) : [])
    expect(traces.map((row) => [row.method, row.documentNumber, traced(row)])).toEqual(
      changes.map((change) => [METHODS[change.kind], String(change.id), changedFields(change)]),
    )

    for (const { _id, history = [] } of after) {
      const own = changes.filter((change) => String(change.id) === String(_id))
      const updates = own.slice(own.findLastIndex(({ kind }) => kind !== 'update') + 1)
      expect(history.map((entry) => heads(entry.changes.map(({ field }) => field)))).toEqual(updates.map(changedFields))
    }
  },
})
