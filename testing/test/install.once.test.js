import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { useDatabase } from '@goosetrail/testing'
import { publint } from 'publint'
import { beforeAll, describe, expect, test } from 'vitest'
import { packages } from '../src/workspace.js'
import { followGuide, guidePackages } from './consumer/guide.js'
import { pack, run, tarball, useEntries, useFolder, versionOf, write } from './consumer/project.js'

const SLOW = 300_000
const folder = useFolder()
const pinned = JSON.parse(readFileSync(new URL('exports.json', import.meta.url)))
/** Such an entry point must load and have types, but it is no public API, so its names are not pinned. */
const isInternal = (entry) => entry.endsWith('/internal')

beforeAll(() => Promise.all(packages.map(pack)), SLOW)

test.each(packages)('$name passes publint and are-the-types-wrong', async ({ name, entries }) => {
  const { messages } = await publint({ pack: { tarball: new Uint8Array(readFileSync(tarball(name))).buffer } })
  expect(messages).toEqual([])
  // A command has no entry point, and so no types.
  if (entries.length === 0) return
  expect(await run(folder, 'attw', tarball(name), '--no-definitely-typed')).toContain('No problems found')
})

const withMongoose = packages.filter(({ name, entries }) => name !== 'datalayer' && entries.length > 0)
const datalayer = packages.filter(({ name }) => name === 'datalayer')

describe.each([
  ['Mongoose 8', { mongoose: versionOf('mongoose8', 'testing') }, withMongoose],
  ['Mongoose 9', { mongoose: versionOf('mongoose', 'testing') }, withMongoose],
  ['the driver', { mongodb: versionOf('mongodb', 'packages/datalayer') }, datalayer],
])('installed with only its peers and %s', (title, peers, chosen) => {
  // One install serves a project per package, and pnpm shows each project its own dependencies alone.
  const workspace = join(folder, title.replace(' ', '-'))

  beforeAll(async () => {
    const tarballs = Object.fromEntries(packages.map(({ name, manifest }) => [manifest.name, `file:${tarball(name)}`]))
    write(join(workspace, 'pnpm-workspace.yaml'), { packages: ['*'], strictPeerDependencies: true })
    write(join(workspace, 'package.json'), { devDependencies: { '@types/node': versionOf('@types/node', '.') } })
    for (const { name, manifest } of chosen) {
      const needs = ([each]) => each === manifest.name || each in (manifest.peerDependencies ?? {})
      const ours = Object.entries(tarballs).filter(needs)
      write(join(workspace, name, 'package.json'), { dependencies: { ...Object.fromEntries(ours), ...peers } })
    }
    await run(workspace, 'pnpm', 'install', '--prefer-offline', '--no-frozen-lockfile')
  }, SLOW)

  test.each(chosen)('$name works by import and by require, with the pinned exports', async ({ name, entries }) => {
    const namesOf = (entry) => (isInternal(entry) ? expect.arrayContaining([expect.any(String)]) : pinned[entry])
    const expected = Object.fromEntries(entries.map((entry) => [entry, namesOf(entry)]))
    const uses = ['import', 'require'].map((how) => useEntries(join(workspace, name), how, entries))
    expect(await Promise.all(uses)).toEqual([expected, expected])
  })

  test('the types compile with library checks on, and declare every export', { timeout: SLOW }, async () => {
    for (const { name, entries } of chosen) {
      const lines = entries.flatMap((entry, index) => [
        `import * as entry${index} from '${entry}'`,
        ...(isInternal(entry) ? [] : pinned[entry]).map(
          (key) => `true satisfies 0 extends 1 & typeof entry${index}.${key} ? false : true`,
        ),
      ])
      for (const file of ['types.mts', 'types.cts']) write(join(workspace, name, file), lines.join('\n'))
    }
    const compilerOptions = { strict: true, module: 'nodenext', types: ['node'], skipLibCheck: false, noEmit: true }
    write(join(workspace, 'tsconfig.json'), { compilerOptions, include: ['*/types.mts', '*/types.cts'] })
    expect(await run(workspace, 'tsc')).toBe('')
  })
})

describe.each([
  ['Mongoose 8', 'mongoose8'],
  ['Mongoose 9', 'mongoose'],
])('installed beside Express and %s', (_, mongoose) => {
  const db = useDatabase()

  test('the packages run the guide for newcomers as it is written', { timeout: SLOW }, async () => {
    const project = join(folder, `guide-${mongoose}`)
    const ours = Object.fromEntries(guidePackages.map((name) => [`@goosetrail/${name}`, `file:${tarball(name)}`]))
    const peers = { express: versionOf('express', '.'), mongoose: versionOf(mongoose, 'testing') }
    write(join(project, 'package.json'), { dependencies: { ...ours, ...peers } })
    write(join(project, 'pnpm-workspace.yaml'), { strictPeerDependencies: true })
    await run(project, 'pnpm', 'install', '--prefer-offline', '--no-frozen-lockfile')
    await followGuide(project, db)
  })
})
