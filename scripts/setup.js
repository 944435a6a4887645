// Installs and builds the workspace, then runs the command given as arguments. Needs only Node and npm.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))
const bin = join(root, 'node_modules', '.bin')
const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const env = { ...process.env, PATH: bin + delimiter + process.env.PATH, TURBO_TELEMETRY_DISABLED: '1' }

function run([command, ...args], { quiet = false } = {}) {
  const stdio = quiet ? 'pipe' : 'inherit'
  const { status, error, output } = spawnSync(command, args, {
    cwd: root,
    env,
    stdio,
    shell: process.platform === 'win32',
  })
  if (status === 0) return
  if (quiet || error) console.error(`${command} ${args.join(' ')} failed:\n${error?.message ?? output.join('')}`)
  process.exit(status ?? 1)
}

const pnpm = existsSync(join(bin, 'pnpm')) ? ['pnpm'] : ['npm', 'exec', '--yes', '--', packageManager]
console.error('Installing and building...')
run([...pnpm, 'install', '--frozen-lockfile', '--config.confirmModulesPurge=false'], { quiet: true })
run(['turbo', 'run', 'build'], { quiet: true })
if (process.argv.length > 2) run(process.argv.slice(2))
