import { setTimeout } from 'node:timers/promises'
import { modifiedAt } from '@goosetrail/modified-at'
import { conformance } from '@goosetrail/testing'
import { expect } from 'vitest'

const fields = ['status', 'total', 'price', 'note', 'due', 'tags', 'extra', 'address', 'address.city', 'items.$.qty']
const hidden = (key) => /_modifiedAt$|^paidAt$/.test(key)
const text = (value) => JSON.stringify(value, (key, inner) => (hidden(key) ? undefined : inner))

// Keeps the seeds and the write out of one millisecond.
const pause = (schema) => schema.post('insertMany', () => setTimeout(2))

function* holders(before, after) {
  for (const field of fields.filter((path) => !path.includes('.'))) yield [before, after, field]
  if (after.address) yield [before?.address, after.address, 'city']
  for (const item of after.items?.filter(Boolean) ?? [])
    yield [item._id && before?.items.find(({ _id }) => _id.equals(item._id)), item, 'qty']
}

function check({ before: befores, after: afters }) {
  for (const document of afters) {
    // The suite's replacements, which are not stamped.
    if (document.code === 'R') continue
    const earlier = befores.find(({ _id }) => _id.equals(document._id))
    for (const [before, after, field] of holders(earlier, document)) {
      const [was, is] = [before?.[`${field}_modifiedAt`], after[`${field}_modifiedAt`]]
      if (text(before?.[field]) === text(after[field])) expect(is, field).toEqual(was)
      else expect(is.getTime(), field).toBeGreaterThan(was?.getTime() ?? 0)
    }
  }
}

conformance('modifiedAt with fields alone', { plugins: [pause, [modifiedAt, fields]], hidden, check, alone: true })

conformance('modifiedAt beside a recorder', {
  plugins: [pause, [modifiedAt, { fields, paidAt: (order) => order.status === 'paid' }]],
  hidden,
  check(outcome) {
    check(outcome)
    for (const { status, paidAt, status_modifiedAt } of outcome.after)
      expect(paidAt).toEqual(status === 'paid' ? status_modifiedAt : undefined)
  },
})
