import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as datalayer from '@goosetrail/datalayer'
import { expect, onTestFinished, test } from 'vitest'
import { run } from '../src/cli/run.js'

function project(type) {
  const folder = mkdtempSync(join(tmpdir(), 'goosetrail-init-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }))
  const lines = []
  const say = (line) => lines.push(line)
  return {
    folder,
    lines,
    cli: (...args) => run(args, folder, { log: say, error: say }),
    files: () =>
      readdirSync(folder, { recursive: true })
        .filter((path) => path.endsWith('.js'))
        .sort(),
  }
}

test('init writes starters, and overwrites none without --force', () => {
  const { folder, lines, cli, files } = project('module')
  expect([cli('init'), files()]).toEqual([0, ['config/mongodb.js', 'service/datalayer.js']])
  const own = join(folder, 'service/datalayer.js')
  writeFileSync(own, 'mine')
  expect([cli('init', '--tracker'), files().length, readFileSync(own, 'utf8')]).toEqual([0, 5, 'mine'])
  expect(lines).toContain('Kept service/datalayer.js, which exists. --force overwrites it.')
  cli('init', '--force')
  expect(readFileSync(own, 'utf8')).toContain("import { DataLayer as Base } from '@goosetrail/datalayer'")
})

test('in a CommonJS project the starters hand on every export', () => {
  const { folder, cli, files } = project()
  cli('init', '--tracker')
  const installed = join(folder, 'node_modules/@goosetrail/datalayer')
  const starters = files()
  mkdirSync(installed, { recursive: true })
  writeFileSync(join(installed, 'index.js'), '')
  const require = createRequire(join(folder, 'app.js'))
  Object.assign(require('@goosetrail/datalayer'), datalayer)
  const loaded = starters.map((path) => require(`./${path}`))
  const parts = loaded.map((each) => (typeof each === 'function' ? { [each.name]: Object.getPrototypeOf(each) } : each))
  expect(Object.assign({}, ...parts)).toEqual({ ...datalayer })
})

test('an unknown command or flag writes nothing', () => {
  const { lines, cli, files } = project('module')
  expect([cli(), cli('start'), cli('init', '--traker'), cli('init', 'here'), cli('--help')]).toEqual([1, 1, 1, 1, 0])
  expect(lines[2]).toMatch(/--traker[\s\S]*Usage/)
  expect(files()).toEqual([])
})
