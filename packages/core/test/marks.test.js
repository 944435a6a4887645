import { definePlugin } from '@goosetrail/core'
import { mongoose, useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'

const db = useDatabase()

function marking(seen) {
  return definePlugin('marking', () => ({
    mark: 'new york',
    async record(changes, { mark }) {
      seen.push(...changes.map(({ marks }) => marks))
      await mark(changes, 'later')
    },
  }))
}

test('a text index on all fields finds no word of a mark', async () => {
  const Post = await db.model(new mongoose.Schema({ title: String }).index({ '$**': 'text' }), [marking([])])
  await Post.create([{ title: 'New York' }, { title: 'Rome' }])
  const count = ($search) => Post.countDocuments({ $text: { $search } })
  expect([await count('york'), await count('later'), await count('rome -new')]).toEqual([1, 0, 1])
})

test('marks that are stored as strings are read beside newer ones', async () => {
  const seen = []
  const Post = await db.model({ _id: Number, n: Number }, [marking(seen)])
  await Post.collection.insertOne({ _id: 1, __rev: { e: [new mongoose.Types.ObjectId()], n: 1, m: ['old'] } })
  for (const n of [1, 2]) await Post.updateOne({ _id: 1 }, { n })
  expect(seen).toEqual([['old'], ['old', 'later']])
})
