import { fieldEncryption } from '@goosetrail/field-encryption'
import { conformance } from '@goosetrail/testing'
import { expect } from 'vitest'
import { key } from './keys.js'

const stored = async (Order) => Order.find().sort('_id').lean()

const leaksNothing =
  (pattern) =>
  ({ after }) =>
    expect(JSON.stringify(after)).not.toMatch(pattern)

conformance('with values and arrays encrypted', {
  plugins: [[fieldEncryption, { fields: ['note', 'price', 'due', 'tags', 'items.qty', 'status'], secret: key(1) }]],
  stored,
  check: leaksNothing(/note \d|numberDecimal|"qty":\d|"tags":\[|"paid"/),
})

conformance('with whole objects encrypted, and nobody watching', {
  plugins: [[fieldEncryption, { fields: ['address.city', 'items', 'note'], secret: key(1) }]],
  alone: true,
  stored,
  check: leaksNothing(/note \d|Oslo|Bergen|"sku"/),
})
