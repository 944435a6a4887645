import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** The published packages: their folder, manifest, and the names by which their entry points are imported. */
export const packages = readdirSync(join(root, 'packages')).map((name) => {
  const folder = join(root, 'packages', name)
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const subpaths = Object.keys(manifest.exports).filter((subpath) => subpath !== './package.json')
  return { name, folder, manifest, entries: subpaths.map((subpath) => manifest.name + subpath.slice(1)) }
})
