import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { useDatabase } from '@goosetrail/testing'
import { expect, onTestFinished, test } from 'vitest'

const db = useDatabase()

// The demo imports the built packages, so this also shows that the assets are inside the module.
test('the shop demo prints a loopback URL that serves the page, and removes its database when stopped', async () => {
  const script = fileURLToPath(new URL('../../../demo/shop/index.js', import.meta.url))
  const env = { ...process.env, MONGODB_URI: db.uri, PORT: '0' }
  const child = spawn(process.execPath, [script], { env, stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(() => child.kill())
  const { value: line } = await createInterface(child.stdout)[Symbol.asyncIterator]().next()
  const [url] = line.match(/http:\/\/127\.0\.0\.1:\d+\/$/)

  expect(await (await fetch(`${url}assets/script`)).text()).toContain('Undo this request')
  expect(await (await fetch(`${url}api/count?actor=importer`)).json()).toEqual({ count: 58, more: false })
  child.kill()
  expect(await once(child, 'exit')).toEqual([0, null])
  const { databases } = await db.connection.listDatabases()
  expect(databases.filter(({ name }) => name.startsWith('goosetrail_shop'))).toEqual([])
})
