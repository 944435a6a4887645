// Checked by the package's `tsc`, and never run.
import { type Model, model, Schema, type Types } from 'mongoose'
import {
  historyOf,
  type PatchedDocument,
  type PatchedModel,
  type PatchHistoryOptions,
  patchHistory,
} from '../src/index.js'

interface Order {
  token?: string
  owner: Types.ObjectId
  items: { cost: number }[]
  byName: Map<string, { pin: string }>
  extra: unknown
  parent?: Order
}

const excludes = ['token', '/token', 'items.cost', 'items.$.cost', '/items/*/cost', 'byName.$*.pin', 'extra.a'] as const
const schema = new Schema<Order>().plugin(patchHistory, { excludes } satisfies PatchHistoryOptions<Order>)
export const untyped: PatchHistoryOptions = { excludes: [String('any')] }
export const nested: PatchHistoryOptions<Order> = { excludes: ['parent.parent.token'] }
// @ts-expect-error A mistyped field.
export const mistyped: PatchHistoryOptions<Order> = { excludes: ['tokn'] }
// @ts-expect-error A mistyped field of an element.
export const mistypedInside: PatchHistoryOptions<Order> = { excludes: ['items.$.cots'] }

const Orders = model<Order, Model<Order, object, PatchedDocument<Order>> & PatchedModel>('Order', schema)
const order = new Orders()
const patch = await order.patches.findOne().orFail()
export const saved: string | undefined = (await (await order.rollback(patch._id, { token: 'x' })).save()).token
export const count: number = await Orders.Patches.countDocuments()
export const token: string | undefined = (await historyOf(Orders).at(order._id, '2'))?.token
