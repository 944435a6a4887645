import { softDelete } from '@goosetrail/soft-delete'
import { mongooseDelete } from '@goosetrail/soft-delete/mongoose-delete'
import { useDatabase } from '@goosetrail/testing'
import { beforeAll, describe, expect, test } from 'vitest'

const db = useDatabase()
const quiet = { autoIndex: false, autoCreate: false, suppressReservedKeysWarning: true }
const outcome = (promise) =>
  promise.then(
    () => 'saved',
    ({ name }) => name,
  )

describe.each(['$ne', 'strict'])('in mode %s', (mode) => {
  const definition = { n: Number, tags: [String] }
  let Plain
  let Soft
  beforeAll(async () => {
    Plain = await db.model(definition, [], quiet)
    Soft = await db.model(definition, [[softDelete, { mode }]], quiet)
  })

  test('$isDeleted() is true from a delete until a restore, and a real delete can follow', async () => {
    const doc = await Soft.create({})
    await doc.deleteOne()
    expect(doc.$isDeleted()).toBe(true)
    expect([(await doc.deleteOne()).deletedCount, doc.$isDeleted()]).toEqual([0, true])
    await doc.restoreOne()
    expect(doc.$isDeleted()).toBe(false)
    await doc.deleteOne()
    await doc.deleteOne({ softDelete: false, withDeleted: true })
    expect([await db.raw(Soft, { _id: doc._id }), doc.$isDeleted()]).toEqual([[], true])
    expect(await db.commands(() => doc.deleteOne())).toEqual([])
  })

  test.each([
    ['nothing', () => {}],
    ['a field', (doc) => doc.set({ n: 2 })],
    ['an array', (doc) => doc.set({ tags: ['b'] })],
    ['the flag', (doc) => doc.set({ n: 2, deleted: mode === 'strict' ? undefined : false })],
    ['everything', (doc) => doc.overwrite({ n: 2 })],
  ])('a stale copy that changes %s fails to save as after a real delete', async (_, edit) => {
    const outcomes = []
    for (const Model of [Plain, Soft]) {
      const { _id } = await Model.create({ n: 1, tags: ['a'] })
      const stale = await Model.findById(_id)
      await Model.deleteOne({ _id })
      edit(stale)
      outcomes.push(await outcome(stale.save()))
    }
    expect(outcomes[0]).toMatch(/Error$/)
    expect(outcomes[1]).toBe(outcomes[0])
    expect(await db.raw(Soft, { n: 2 })).toEqual([])
  })

  test('a save with no change passes for a live document, and where the deleted one was asked for', async () => {
    const doc = await Soft.create({})
    expect(await outcome(doc.save())).toBe('saved')
    await Soft.deleteOne({ _id: doc._id })
    expect(await outcome(doc.save({ withDeleted: true }))).toBe('saved')
    expect(await outcome((await Soft.findById(doc._id).withDeleted()).save())).toBe('saved')
  })
})

const names = ['schema', 'isNew', 'isSelected', 'updateOne', 'collection', 'model', 'restore', 'restoreOne']

test.each(names)('a field may be named %s', async (name) => {
  const Soft = await db.model({ [name]: String }, [[softDelete, { mode: 'strict' }]], quiet)
  const Explicit = await db.model({ [name]: String }, [mongooseDelete], quiet)
  for (const Model of [Soft, Explicit]) {
    await Model.create({ [name]: 'a' })
    const doc = await (await Model.findOne()).set(name, 'b').save()
    await (Model === Soft ? doc.deleteOne() : doc.delete())
    expect(await db.raw(Model)).toMatchObject([{ [name]: 'b', deleted: true }])
    if (Model === Soft) await (name === 'restoreOne' ? Soft : doc).restoreOne()
    else await (name === 'restore' ? Explicit : doc).restore()
    expect([doc[name], await db.raw(Model)]).toMatchObject(['b', [{ deleted: false }]])
  }
})
