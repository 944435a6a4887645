import { setTimeout } from 'node:timers/promises'
import { modifiedAt } from '@goosetrail/modified-at'
import { isReplicaSet, spy, useDatabase } from '@goosetrail/testing'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { LONG_AGO, moved, seed, stampsAfter } from './moved.js'

const db = useDatabase()
const one = { _id: 1 }
const watcher = spy()
const seen = []
const refusal = new Error('no such status')
const isLive = (article) => article.draft === false

let Article
const stamps = (write) => moved(db, Article, write)
const update = (values, options) => stamps(() => Article.updateOne(one, values, options))

beforeAll(async () => {
  const options = {
    publishedAt: isLive,
    firstAt: { when: isLive, stamp: 'first' },
    editedAt: { when: isLive, stamp: 'always' },
    async 'sale.boughtAt'(article) {
      seen.push(structuredClone(article))
      article.tags?.reverse()
      await setTimeout(0)
      if (article.status < 0) throw refusal
      return article.status === 2
    },
  }
  const definition = { _id: Number, title: String, draft: Boolean, status: Number, tags: [String] }
  Article = await db.model(definition, [[modifiedAt, options], watcher], { versionKey: false })
})
beforeEach(async () => {
  await seed(Article, { _id: 1, title: 'a', draft: true, status: 1, tags: ['x', 'y'] })
  seen.length = 0
  watcher.changes.length = 0
})

test('a stamp is set when its predicate turns true, the first time only, or at each change while true', async () => {
  expect(await update({ title: 'b' })).toEqual([])
  expect(await update({ draft: false })).toEqual(['1:editedAt', '1:firstAt', '1:publishedAt'])
  expect(await update({ title: 'c' })).toEqual(['1:editedAt'])
  expect(await update({ title: 'c', draft: false })).toEqual([])
  expect(await stampsAfter(db, Article, () => Article.updateOne(one, { draft: true }))).toEqual({
    moved: [],
    kept: ['1:editedAt', '1:firstAt', '1:publishedAt'],
  })
  expect(await update({ draft: false })).toEqual(['1:editedAt', '1:publishedAt'])
  await update({ draft: true, $unset: { firstAt: 1 } })
  expect(await update({ draft: false })).toContain('1:firstAt')
})

test('a document that was true before the plugin came gets no false date', async () => {
  await seed(Article, { _id: 1, draft: false })
  expect(await update({ title: 'b' })).toEqual(['1:editedAt'])
})

test('a predicate gets the whole stored document, whichever call made the write', async () => {
  const stored = { _id: 1, title: 'a', draft: true, status: 2, tags: ['x', 'y'] }
  for (const write of [
    async () => (await Article.findById(1).select('status')).set({ status: 2 }).save(),
    () => Article.updateMany({}, { $inc: { status: 1 } }),
    () => Article.findOneAndUpdate(one, [{ $set: { status: 2 } }], { updatePipeline: true, projection: '_id' }),
    () => Article.bulkWrite([{ updateOne: { filter: one, update: { $max: { status: 2 } } } }]),
    () => Article.replaceOne(one, stored, { modifiedAt: true }),
    () => seed(Article).then(() => Article.create(stored)),
    () => seed(Article).then(() => Article.updateOne(one, stored, { upsert: true })),
  ]) {
    await seed(Article, { ...stored, status: 1 })
    seen.length = 0
    expect(await stamps(write), String(write)).toEqual(['1:sale.boughtAt'])
    expect(seen[0]).toEqual(stored)
    // The predicate has reversed its own copy.
    expect([(await db.raw(Article))[0].tags, watcher.changes.at(-1).after.tags]).toEqual([stored.tags, stored.tags])
  }
})

test('the stamps of one write have its time, however long a predicate takes, and the caller sees them', async () => {
  const doc = await (await Article.findById(1)).set({ draft: false, status: 2 }).save()
  const [raw] = await db.raw(Article)
  const dates = [raw.publishedAt, raw.sale.boughtAt, doc.publishedAt, doc.sale.boughtAt]
  expect(dates).toEqual(Array(4).fill(watcher.changes[0].at))
})

test('a stamped replace keeps the stamps that it does not move', async () => {
  await seed(Article, { _id: 1, draft: true, firstAt: LONG_AGO })
  expect(await stampsAfter(db, Article, () => Article.replaceOne(one, { draft: false }, { modifiedAt: true }))).toEqual(
    {
      moved: ['1:editedAt', '1:publishedAt'],
      kept: ['1:firstAt'],
    },
  )
})

test('modifiedAt: false asks no predicate', async () => {
  expect(await update({ draft: false, status: -1 }, { modifiedAt: false })).toEqual([])
  expect(seen).toEqual([])
})

test('a predicate that throws fails the write, which a transaction undoes', async () => {
  await expect(Article.create({ _id: 2, status: -1 })).rejects.toMatchObject({ code: 'AMEND_FAILED', stored: false })
  const error = await Article.updateOne(one, { status: -1 }).catch((thrown) => thrown)
  expect(error).toMatchObject({ code: 'AMEND_FAILED', stored: !isReplicaSet, cause: refusal })
  expect(error.message).toMatch(new RegExp(`^${Article.modelName}: .*\`sale.boughtAt\` threw. no such status`))
  expect((await db.raw(Article)).map(({ status }) => status)).toEqual([isReplicaSet ? 1 : -1])
})

test.runIf(isReplicaSet)("a caller who catches a predicate's error cannot commit the write", async () => {
  const swallowing = (session) => Article.updateOne(one, { status: -1 }, { session }).catch(() => {})
  await expect(db.connection.transaction(swallowing)).rejects.toThrow()
  expect(await db.raw(Article)).toMatchObject([{ status: 1 }])
})

test('of many writers at once, the one that turns it true gives the stamp its time', async () => {
  await seed(Article, { _id: 1, status: 0, draft: true })
  await Promise.all([1, 2, 3, 4, 5].map(() => Article.updateOne(one, { $inc: { status: 1 } })))
  const [raw] = await db.raw(Article)
  expect([raw.status, raw.sale.boughtAt]).toEqual([5, watcher.changes.find(({ after }) => after.status === 2).at])
})
