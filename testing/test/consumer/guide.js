// Follows docs/guides/getting-started.md as a reader would. Its `js` block is the application, each `diff` block an
// edit, and each `sh` block has commands, with their output in comments, where … stands for any text.
import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'vitest'
import { root } from '../../src/workspace.js'
import { run, write } from './project.js'

const page = readFileSync(join(root, 'docs/guides/getting-started.md'), 'utf8')

/** The folder names of the packages that the guide has its reader install. */
export const guidePackages = page.match(/goosetrail-\{(.*)\}/)[1].split(',')

/** Applies a diff whose hunks are parted by blank lines. Each has one unchanged line, or else goes to the top. */
function edited(source, diff) {
  const lines = source.split('\n')
  for (const hunk of diff.split('\n\n')) {
    const rows = hunk.trimEnd().split('\n')
    const anchor = rows.findIndex((row) => row.startsWith(' '))
    const at = anchor >= 0 ? lines.indexOf(rows[anchor].slice(1)) : 0
    expect(at, `The application has no line "${rows[anchor]}".`).not.toBe(-1)
    lines.splice(at, anchor >= 0 ? 1 : 0, ...rows.map((row) => row.slice(1)))
  }
  return lines.join('\n')
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Runs `work` while the application is listening, and returns what the application printed. */
async function whileRunning(project, env, port, work) {
  const app = spawn(process.execPath, ['app.mjs'], { cwd: project, env })
  const closed = once(app, 'close')
  let printed = ''
  for (const stream of [app.stdout, app.stderr]) stream.on('data', (text) => (printed += text))
  try {
    while (!(await fetch(`http://127.0.0.1:${port}/orders`).catch(() => false))) {
      if (app.exitCode !== null) throw new Error(`The application ended:\n${printed}`)
      await sleep(50)
    }
    await work()
  } finally {
    app.kill()
    await closed
  }
  return printed
}

const patternOf = (shown) => new RegExp(`^${shown.replace(/[^\w…]/g, '\\$&').replaceAll('…', '.*')}$`, 's')

async function runCommands(project, block) {
  for (const [, command, shown] of block.matchAll(/^(curl .*)\n(?:# (.*))?/gm)) {
    const output = await run(project, 'sh', '-c', `${command} --silent --show-error --fail --noproxy localhost`)
    if (shown) expect(output, command).toMatch(patternOf(shown))
  }
}

/** Follows the guide in a project that has its packages, on the empty database of `db`. */
export async function followGuide(project, db) {
  const port = await freePort()
  const env = { MONGODB_URI: db.uri, FIELD_SECRET: randomBytes(32).toString('base64') }
  const blocks = page.replaceAll('3000', port).matchAll(/^```(js|diff|sh)\n(.*?)^```/gms)
  let [source, commands, printed] = ['', '', '']
  const restart = () => {
    write(join(project, 'app.mjs'), source)
    return whileRunning(project, env, port, () => runCommands(project, commands))
  }

  for (const [, kind, block] of blocks) {
    if (kind === 'js') source = block
    if (kind === 'diff') source = edited(source, block)
    if (kind !== 'sh') continue
    expect(printed).toBe('')
    commands = block
    printed = await restart()
  }
  expect(printed).toContain('left: 0')
  source = source.replace(', allowPlaintext: true', '').replace(/.*migrate\(\).*/, '')
  expect(await restart()).toBe('')

  const collections = await db.connection.db.collections()
  const stored = await Promise.all(collections.map(({ collectionName }) => db.raw(collectionName)))
  expect(JSON.stringify(stored)).not.toContain('example.com')
  expect(await db.raw('orders')).toMatchObject([1, 2].map((_id) => ({ _id, status: 'paid' })))
}
