import { randomBytes } from 'node:crypto'
import { archiver } from '@goosetrail/archiver'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { logHistory } from '@goosetrail/log-history'
import { patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'

/** Four models, each with another set of plugins. */
export async function compileModels(connection) {
  const { Schema } = connection.base
  const compile = (name, fields, plugins) => {
    const schema = new Schema(fields, { timestamps: true })
    for (const plugin of plugins) schema.plugin(...[plugin].flat())
    return connection.model(name, schema)
  }
  const trash = [softDelete, { deletedAt: true }]
  const encryption = [fieldEncryption, { fields: ['email', 'phone'], searchable: ['email'], secret: randomBytes(32) }]
  const sku = { type: String, unique: true }
  const items = [{ _id: false, product: String, qty: Number }]
  const address = { street: String, city: String }
  const models = {
    Product: compile(
      'Product',
      { name: String, sku, price: Number, stock: Number, description: String, tags: [String] },
      [patchHistory, trash],
    ),
    Customer: compile('Customer', { name: String, email: String, phone: String, tier: String, address }, [
      patchHistory,
      trash,
      encryption,
    ]),
    Order: compile('Order', { number: String, customer: String, status: String, total: Number, items }, [
      patchHistory,
      logHistory,
      archiver,
    ]),
    Coupon: compile('Coupon', { code: String, percent: Number }, [archiver]),
  }
  await Promise.all(Object.values(models).map((model) => model.init()))
  return models
}
