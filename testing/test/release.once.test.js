import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, expect, test } from 'vitest'
import { packages, root } from '../src/workspace.js'
import { copyRepository, run, useEntries, useFolder, versionOf, write } from './consumer/project.js'

const folder = useFolder()
const repository = join(folder, 'repository')
let commit

beforeAll(async () => {
  commit = await copyRepository(repository)
})

// Each package is built on install, which is slow. This one has further entry points, and exports that are callable.
test('core and a plugin install and run from a git URL', { timeout: 600_000 }, async () => {
  const project = join(folder, 'project')
  const chosen = packages.filter(({ name }) => ['core', 'soft-delete'].includes(name))
  const urls = chosen.map(({ name }) => `git+${pathToFileURL(repository)}#${commit}&path:/packages/${name}`)
  write(join(project, 'package.json'), { dependencies: { mongoose: versionOf('mongoose', 'testing') } })
  write(join(project, 'pnpm-workspace.yaml'), {
    onlyBuiltDependencies: chosen.map(({ manifest }, index) => `${manifest.name}@${urls[index]}`),
    strictPeerDependencies: true,
  })
  await run(project, 'pnpm', 'add', '--prefer-offline', ...urls)

  const entries = chosen.flatMap(({ entries }) => entries)
  for (const how of ['import', 'require']) expect(Object.keys(await useEntries(project, how, entries))).toEqual(entries)
})

test('changesets give all packages one new version, and their peer range on core follows', async () => {
  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'))
  write(join(repository, '.changeset', 'trial.md'), "---\n'@goosetrail/core': minor\n---\n\nA trial.\n")
  await run(repository, 'changeset', 'version')

  const read = (name, file) => readFileSync(join(repository, 'packages', name, file), 'utf8')
  const { version } = JSON.parse(read('core', 'package.json'))
  expect(version).not.toBe(packages[0].manifest.version)
  expect(read('core', 'CHANGELOG.md')).toContain('A trial.')
  for (const { name } of packages.filter(({ name }) => name !== 'core')) {
    const manifest = JSON.parse(read(name, 'package.json'))
    expect(manifest.version).toBe(version)
    expect(manifest.peerDependencies['@goosetrail/core']).toMatch(`^${version.split('.')[0]}.`)
  }
})
