// Runs benchmark suites, each in a process of its own against a fresh server. See docs/reference/benchmarks.md.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { startReplicaSet, startStandalone } from '@goosetrail/testing/servers'

const servers = { standalone: startStandalone, replica: startReplicaSet }
const known = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.js$/, ''))
/** These run only when named. All but the last fill collections with up to a million documents. */
const extra = ['bulk', 'log-page', 'feed', 'undo', 'move', 'viewer', 'floors']

const { values, positionals } = parseArgs({ allowPositionals: true, options: { server: { type: 'string' } } })
const suites = positionals.length > 0 ? positionals : known.filter((name) => !extra.includes(name))
const kinds = values.server ? [values.server] : Object.keys(servers)
if (!suites.every((name) => known.includes(name)) || !kinds.every((kind) => Object.hasOwn(servers, kind))) {
  console.error(`Usage: npm run bench -- [${known.join(' ')}] [--server standalone|replica]`)
  process.exit(2)
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`)
for (const suite of suites) {
  for (const kind of kinds) {
    console.log(`\n## ${suite}, ${kind}\n`)
    const server = await servers[kind]()
    try {
      const script = fileURLToPath(new URL(`suites/${suite}.js`, import.meta.url))
      const child = spawn(process.execPath, [script, server.getUri('bench')], { stdio: 'inherit' })
      const [code] = await once(child, 'exit')
      if (code !== 0) process.exitCode = 1
    } finally {
      await server.stop()
    }
  }
}
