import { fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacy } from '@goosetrail/field-encryption/legacy'
import { conformance, isReplicaSet, major, readable } from '@goosetrail/testing'
import { expect } from 'vitest'
import { key } from './support.js'

// A bulk error shows writes in stored form, and keeps the application's documents from loggers.
const hidden = (name) => /^(op|insertedDocs|results|__enc_.*)$/.test(name)

const leaksNothing =
  (pattern) =>
  ({ after }) =>
    expect(readable(after)).not.toMatch(pattern)

const AS_STORED = 'a lean result stays encrypted'
const REFUSED = 'it filters on a field that is not searchable'

conformance('with values and arrays encrypted', {
  plugins: [[fieldEncryption, { fields: ['note', 'price', 'due', 'tags', 'items.qty'], secret: key(1) }]],
  hidden,
  stored: (Order) => Order.find().sort('_id').lean(),
  check: leaksNothing(/note \d|numberDecimal|"qty":\d|"tags":\[/),
  except: { 'updateOne, arrayFilters': REFUSED },
})

// To save time these two take turns, so that each meets both majors and both kinds of server.
const isFirstsTurn = (major === 9) === isReplicaSet

if (isFirstsTurn)
  conformance('with whole objects encrypted, and nobody watching', {
    plugins: [[fieldEncryption, { fields: ['address', 'items', 'note'], secret: key(1) }]],
    alone: true,
    hidden,
    stored: (Order) => Order.find().sort('_id').lean(),
    check: leaksNothing(/note \d|Oslo|Bergen|"sku"/),
    except: {
      'updateOne, positional': REFUSED,
      'updateMany, positional': REFUSED,
      'updateOne, $mul $max $rename': 'it renames a part of an encrypted value',
    },
  })

const decryptAfterSave = (schema) => schema.post('save', (order) => order.decryptFieldsSync())

if (!isFirstsTurn)
  conformance('in the formats of mongoose-field-encryption', {
    plugins: [[legacy, { fields: ['note', 'due', 'extra'], secret: 'some secret key' }], decryptAfterSave],
    hidden,
    stored: (Order) => Order.$__collection.find({}, { sort: { _id: 1 } }).toArray(),
    check: leaksNothing(/note \d|"due"|"extra"/),
    except: {
      'updateOne, $mul $max $rename': 'it renames to a part of an encrypted value',
      'findOneAndUpdate, after and lean': AS_STORED,
      'findOneAndUpdate, exclusion': AS_STORED,
      'findOneAndUpdate, $slice': AS_STORED,
    },
  })
