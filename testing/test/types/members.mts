import { archiveOf } from '@goosetrail/archiver'
import type { LogHistoryStatics } from '@goosetrail/log-history'
import { historyOf, type PatchedDocument, type PatchedModel, type WithPatchHistory } from '@goosetrail/patch-history'
import type { WithSoftDelete } from '@goosetrail/soft-delete'
import type { WithDisable } from '@goosetrail/soft-delete/disable'
import type { WithMongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { type Model, model, Schema } from 'mongoose'

/** Compiles only if the value has this very type, which `any` has not. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(
    ...proof: 0 extends 1 & Actual ? [never] : [Actual, Expected] extends [Expected, Actual] ? [] : [never]
  ): void
}

interface Order {
  token?: string
}

const Order = model<Order, Model<Order, object, PatchedDocument<Order>> & PatchedModel>('Order', new Schema())
const order = new Order()
const patch = await order.patches.findOne().orFail()
typeOf(patch.date).is<Date>()
typeOf((await (await order.rollback(patch._id, { token: 'x' })).save()).token).is<string | undefined>()
typeOf(await Order.Patches.countDocuments()).is<number>()
typeOf((await historyOf(Order).at(order._id, '2'))?.token).is<string | undefined>()

const schema = new Schema(
  { title: { type: String, required: true } },
  {
    statics: { ownStatic: () => 1 },
    methods: { ownMethod: () => 'a' },
    virtuals: { ownVirtual: { get: (): boolean => true } },
    query: {
      titled(title: string) {
        return this.where({ title })
      },
    },
  },
)
const Inferred = model('Post', schema)
const Post = Inferred as WithPatchHistory<WithSoftDelete<typeof Inferred>> & LogHistoryStatics
const Reversed = Inferred as WithSoftDelete<WithPatchHistory<typeof Inferred>>

for (const post of [new Post(), await Post.findOne().withDeleted().orFail(), await Post.create({ title: 'a' })]) {
  typeOf(post.title).is<string>()
  typeOf(post.ownMethod()).is<string>()
  typeOf(post.ownVirtual).is<boolean>()
  typeOf(post.deletedAt).is<Date | undefined>()
  typeOf((await post.rollback(patch._id, { title: 'b' })).title).is<string>()
  typeOf((await post.patches.findOne().orFail()).date).is<Date>()
  await post.restoreOne()
  // @ts-expect-error `rollback` takes the document's fields.
  await post.rollback(patch._id, { titel: 'b' })
}
typeOf(Post.ownStatic()).is<number>()
typeOf(Reversed.ownStatic()).is<number>()
typeOf((await Post.Patches.findOne().orFail()).date).is<Date>()
typeOf((await Reversed.findOne().onlyDeleted().orFail()).data().title).is<string | undefined>()
typeOf((await Post.findOne({ deleted: true }).lean().orFail()).deleted).is<boolean | undefined>()
typeOf((await historyOf(Post).at('id', 1))?.title).is<string | undefined>()
typeOf((await archiveOf(Post).versions('id'))[0].document.title).is<string>()
await Post.find().withDeleted().titled('a')
await Post.aggregate().withDeleted()
await Post.restoreMany({ title: 'a' })
await Post.getHistoriesById('id')
// @ts-expect-error No plugin has this member.
Post.Commits

const Deletable = Inferred as WithMongooseDelete<typeof Inferred>
typeOf(Deletable.ownStatic()).is<number>()
typeOf((await (await Deletable.findOneDeleted().orFail()).restore()).title).is<string>()

const Disablable = Inferred as WithDisable<typeof Inferred>
typeOf(Disablable.ownStatic()).is<number>()
typeOf((await (await Disablable.findOneDisabled().orFail()).enable()).title).is<string>()
