import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseArgs } from 'node:util'
import { STARTERS, sourceOf } from './starters.js'

const USAGE = `Usage: goosetrail-datalayer init [--tracker] [--force]

Writes starter files to config/ and service/.
  --tracker  also write those for history
  --force    overwrite files that exist`

const flags = {
  tracker: { type: 'boolean' },
  force: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const

/** Whether the nearest package.json makes `.js` files ES modules. With none, they are written as such. */
function usesModules(folder: string): boolean {
  const manifest = join(folder, 'package.json')
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, 'utf8')).type === 'module'
  return dirname(folder) === folder || usesModules(dirname(folder))
}

/** Says whether it wrote the file. */
function write(file: string, source: string, force: boolean): boolean {
  mkdirSync(dirname(file), { recursive: true })
  try {
    writeFileSync(file, source, { flag: force ? 'w' : 'wx' })
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false
    throw error
  }
}

/** Runs the command in a folder, and returns its exit code. */
export function run(args: string[], folder: string, output: Pick<Console, 'log' | 'error'>): number {
  try {
    const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true })
    if (values.help) {
      output.log(USAGE)
      return 0
    }
    if (positionals.join(' ') !== 'init') throw new Error('The only command is init.')
    const asModule = usesModules(folder)
    for (const starter of STARTERS.filter(({ tracker }) => values.tracker || !tracker)) {
      const written = write(join(folder, starter.path), sourceOf(starter, asModule), Boolean(values.force))
      output.log(written ? `Wrote ${starter.path}` : `Kept ${starter.path}, which exists. --force overwrites it.`)
    }
    return 0
  } catch (error) {
    output.error(`${(error as Error).message}\n\n${USAGE}`)
    return 1
  }
}
