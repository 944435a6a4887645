import { activityOf } from '@goosetrail/activity'
import { archiveOf } from '@goosetrail/archiver'
import { currentContext, withContext } from '@goosetrail/core'
import { logsOf } from '@goosetrail/log-history'
import { historyOf } from '@goosetrail/patch-history'
import { connection, model, type Types } from 'mongoose'

// The declaration is global, so this type also admits the actors of the released examples.
type User = string | Types.ObjectId

declare global {
  namespace Goosetrail {
    interface Register {
      actor: User
    }
  }
}

const Order = model('Order')
const activity = activityOf(connection)

export const actors: (User | null | undefined)[] = [
  currentContext().actor,
  (await historyOf(Order).list('id')).entries[0].actor,
  (await historyOf(Order).blame('id')).status?.actor,
  (await logsOf(Order).find({ actor: 'ann' })).entries[0].actor,
  (await archiveOf(Order).versions('id'))[0].context?.actor,
  (await activity.find({ actor: null })).entries[0].actor,
]

// @ts-expect-error
withContext({ actor: 1 }, () => {})
// @ts-expect-error
await Order.updateOne({}, {}, { trail: { actor: 1 } })
// @ts-expect-error
await logsOf(Order).find({ actor: 1 })
// @ts-expect-error
await activity.find({ actor: 1 })
// @ts-expect-error
await activity.forget({ actor: 1 })
