import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { checkTypes } from '../src/check-docs.js'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')

// These are checked and never run. A line under `@ts-expect-error` that compiles is an error too.
const typeTests = readdirSync(new URL('types', import.meta.url)).map((name) => [name, read(`types/${name}`)])

const released = read('fixtures/released-examples.txt')
  .split(/^\/\/\/\/ /m)
  .slice(1)
  .map((page) => [page.slice(0, page.indexOf('\n')), `//${page}`])

test.each([8, 9])('on Mongoose %i, the type tests and the released examples compile', { timeout: 180_000 }, (major) => {
  expect(released).toHaveLength(23)
  const version = `import type * as mongoose from 'mongoose'\nexport type OnlyIn9 = mongoose.QueryFilter<object>`
  const errors = checkTypes(new Map([...typeTests, ...released, ['version', version]]), major)
  expect(errors).toEqual(major === 8 ? [expect.stringMatching(/^version:2: /)] : [])
})
