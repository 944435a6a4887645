import { archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory } from '@goosetrail/log-history'
import { modifiedAt } from '@goosetrail/modified-at'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import mongoose from 'mongoose'

export const encryption = { fields: ['email', 'phone', 'note'], secret: 'a passphrase that is only for the benchmark' }

export const allSix = [
  patchHistory,
  logHistory,
  archiver,
  softDelete,
  [fieldEncryption, encryption],
  [modifiedAt, ['status']],
]

/** Compiles a model of ten fields on the default connection. A plugin is a function, or one and its options. */
export async function orderModel(name, plugins = []) {
  const schema = new mongoose.Schema({
    number: Number,
    customer: String,
    email: String,
    phone: String,
    status: String,
    total: Number,
    placedAt: Date,
    note: String,
    tags: [String],
    items: [{ sku: String, qty: Number, price: Number }],
  })
  for (const plugin of plugins) schema.plugin(...(Array.isArray(plugin) ? plugin : [plugin]))
  const model = mongoose.model(name, schema)
  await model.init()
  return model
}

export const order = (number) => ({
  number,
  customer: `Customer ${number}`,
  email: `customer${number}@example.com`,
  phone: '+1 555 0100',
  status: 'new',
  total: 62.5,
  placedAt: new Date(1_700_000_000_000 + number),
  note: 'Leave it at the door',
  tags: ['web', 'gift'],
  items: Array.from({ length: 5 }, (_, index) => ({ sku: `sku-${index}`, qty: 1, price: 12.5 })),
})

export const orders = (count, first = 0) => Array.from({ length: count }, (_, index) => order(first + index))
