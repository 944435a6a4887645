import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { activityOf } from '@goosetrail/activity'
import { historyOf, patchHistory } from '@goosetrail/patch-history'
import { softDelete } from '@goosetrail/soft-delete'
import { mongoose, useDatabase } from '@goosetrail/testing'
import ts from 'typescript'
import { expect, onTestFinished, test, vi } from 'vitest'
import { root } from '../src/workspace.js'

const db = useDatabase()

/** Runs a guide's first example, with the test's connection as Mongoose's default one, and returns its exports. */
async function exampleOf(guide) {
  const [, source] = readFileSync(join(root, 'docs/guides', guide), 'utf8').match(/```ts\n(.*?)```/s)
  const { connection } = db
  const modules = { mongoose: { Schema: mongoose.Schema, connection, model: connection.model.bind(connection) } }
  for (const [, name] of source.matchAll(/^import .* from '(.*)'/gm)) modules[name] ??= await import(name)
  const { outputText } = ts.transpileModule(source, { compilerOptions: { module: 'commonjs', target: 'es2023' } })
  const exports = {}
  new Function('require', 'exports', outputText)((name) => modules[name], exports)
  return exports
}

async function everythingStored() {
  const collections = await db.connection.db.collections()
  return (await Promise.all(collections.map(({ collectionName }) => db.raw(collectionName)))).flat()
}

test("the User model keeps the password's hash out of its history, and the address out of the database", async () => {
  vi.stubEnv('FIELD_SECRET', 'a long passphrase for this test')
  const warn = vi.spyOn(console, 'warn')
  onTestFinished(() => void [vi.unstubAllEnvs(), warn.mockRestore()])
  const { User, hashPassword, logIn } = await exampleOf('user-model.md')
  await User.init()
  const [first, second] = [await hashPassword('first'), await hashPassword('second')]

  const { _id, id } = await User.create({ name: 'Ann', email: 'Ann@example.com', password: first })
  expect((await logIn('ANN@example.com', 'first')).id).toBe(id)
  expect(await logIn('ann@example.com', 'second')).toBeNull()
  await expect(User.create({ email: 'ann@example.com' })).rejects.toMatchObject({ code: 11000 })

  await User.updateOne({ _id }, { name: 'Anne', password: second }, { trail: { id: 'change' } })
  const { entries } = await historyOf(User).list(_id)
  expect(entries[1].ops.map(({ path }) => path)).toEqual(['/name'])
  await activityOf(db.connection).createIndexes()
  await activityOf(db.connection).undo('change')
  await historyOf(User).restore(_id, 1)
  expect(await logIn('ann@example.com', 'second')).toMatchObject({ name: 'Ann' })

  await User.deleteOne({ _id })
  expect(await logIn('ann@example.com', 'second')).toBeNull()
  await User.create({ email: 'ann@example.com' })

  expect(JSON.stringify(await everythingStored())).not.toMatch(/example\.com/i)
  const rows = JSON.stringify(await db.raw(User.Patches))
  for (const { hash } of [first, second]) expect(rows).not.toContain(hash)
  await activityOf(db.connection).forget({ documents: [{ model: 'User', id: _id }] })
  expect(JSON.stringify(await everythingStored())).not.toMatch(/"Anne?"/)
  for (const { id } of await User.create([{ email: 'bob@example.com' }, { email: 'kim@example.com' }]))
    await activityOf(db.connection).forget({ documents: [{ model: 'User', id, fields: ['email'] }] })
  expect((await db.raw(User)).filter(({ email }) => email === undefined)).toHaveLength(2)
  expect(warn).not.toHaveBeenCalled()
})

test('the clean-up between tests frees the ids that a soft deleteMany keeps, and leaves the indexes', async () => {
  const { emptyDatabase } = await exampleOf('testing.md')
  const Note = await db.model({ _id: Number }, [patchHistory, softDelete])
  const indexes = await Note.listIndexes()
  await Note.create({ _id: 1 })
  await Note.deleteMany({})
  await expect(Note.create({ _id: 1 })).rejects.toMatchObject({ code: 11000 })

  await emptyDatabase()
  expect(await everythingStored()).toEqual([])
  await Note.create({ _id: 1 })
  expect((await historyOf(Note).list(1)).entries).toHaveLength(1)
  expect(await Note.listIndexes()).toEqual(indexes)
})

test('a renamed field is recorded, also in deleted documents, and a restore brings back the old name', async () => {
  const { renameField } = await exampleOf('schema-changes.md')
  const Customer = await db.model({ _id: Number, fullName: String }, [patchHistory, softDelete])
  for (const _id of [1, 2]) await new Customer({ _id, name: 'Ann' }, null, { strict: false }).save()
  await Customer.deleteOne({ _id: 2 })
  const names = async () => (await db.raw(Customer)).map(({ name, fullName }) => ({ name, fullName }))

  await renameField(Customer)
  expect(await names()).toEqual([{ fullName: 'Ann' }, { fullName: 'Ann' }])
  expect((await historyOf(Customer).verify()).drifted).toEqual([])
  await historyOf(Customer).restore(1, 1)
  expect(await names()).toEqual([{ name: 'Ann' }, { fullName: 'Ann' }])
  await renameField(Customer)
  expect(await names()).toEqual([{ fullName: 'Ann' }, { fullName: 'Ann' }])
})
