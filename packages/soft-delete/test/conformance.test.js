import { softDelete } from '@goosetrail/soft-delete'
import { disable } from '@goosetrail/soft-delete/disable'
import { conformance } from '@goosetrail/testing'
import { expect } from 'vitest'

const live = async (Order) => {
  const documents = await Order.collection.find({ deleted: { $ne: true } }, { sort: { _id: 1 } }).toArray()
  return documents.map(({ __rev, ...document }) => document)
}

function check({ before, after, changes }) {
  expect(after.map(({ _id }) => _id)).toEqual(expect.arrayContaining(before.map(({ _id }) => _id)))
  for (const change of changes) expect(change.intent).toBe(change.after.deleted ? 'soft-delete' : undefined)
}

const narrowed = 'The error shows the filter as it was sent, with the flag. The second suite runs this path.'

conformance('softDelete, watched', {
  plugins: [[softDelete, { deletedAt: true }]],
  stored: live,
  check,
  except: { 'bulkWrite, ordered, partly refused': narrowed, 'bulkWrite, unordered, partly refused': narrowed },
})

conformance('softDelete and disable, unwatched', {
  plugins: [
    [softDelete, { mode: 'strict', deletionId: true }],
    [disable, { overrideMethods: 'all' }],
  ],
  hidden: (key) => key === 'deleted' || key === 'disabled',
  stored: live,
  check,
  alone: true,
})
