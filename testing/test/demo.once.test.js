import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { useDatabase } from '@goosetrail/testing'
import { expect, test } from 'vitest'
import { root } from '../src/workspace.js'

const db = useDatabase()

test('the demo tells its story in a scratch database on the given server, and removes that', async () => {
  const env = { ...process.env, MONGODB_URI: db.uri, FORCE_COLOR: '0' }
  const { stdout } = await promisify(execFile)(process.execPath, ['demo/index.js'], { cwd: root, env })

  expect(Array.from(stdout.matchAll(/^#\d+ \S+ ([^(\n]+)/gm), ([, deed]) => deed.trim())).toEqual([
    'shop created the order',
    'alice edited it',
    'bob edited it',
    'bob soft-deleted it',
    'alice restored it',
    'bob edited it',
    'alice rolled it back',
    'nightly job moved it to the archive',
  ])
  expect(stdout).toMatch(/^email +'kim@example.org' +(?!.*kim)\S/m)
  expect(stdout).toMatch(/^Product tea +price +- 0 +\+ 12$/m)
  expect(stdout).toMatch(/Product mug: price 9, stock 15\nCoupon WELCOME: 10%\n$/)
  expect(stdout).toContain('Product tea: price 12, stock 39')
  const { databases } = await db.connection.listDatabases()
  expect(databases.filter(({ name }) => name === db.name || name.startsWith('goosetrail_demo'))).toEqual([])
})
