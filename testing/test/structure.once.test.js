import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { expect, test } from 'vitest'
import { packages } from '../src/workspace.js'

const sourcesIn = (folder) =>
  readdirSync(join(folder, 'src'), { recursive: true }).filter((file) => file.endsWith('.ts'))

/** For each source file of a package, the files of that package that it imports, types included. */
function importsIn(folder) {
  const source = join(folder, 'src')
  const files = sourcesIn(folder)
  const importsOf = (file) =>
    [...readFileSync(join(source, file), 'utf8').matchAll(/\b(?:from|import)\s*\(?'(\.[^']*)\.js'/g)].map(([, path]) =>
      relative(source, join(source, dirname(file), `${path}.ts`)),
    )
  return new Map(files.map((file) => [file, importsOf(file)]))
}

function cyclesIn(imports) {
  const cycles = new Set()
  const done = new Set()
  function visit(file, trail) {
    if (trail.includes(file)) return cycles.add([...trail.slice(trail.indexOf(file)), file].join(' > '))
    if (done.has(file)) return
    for (const next of imports.get(file) ?? []) visit(next, [...trail, file])
    done.add(file)
  }
  for (const file of imports.keys()) visit(file, [])
  return [...cycles]
}

test('a cycle is found however long it is', () => {
  const imports = new Map(Object.entries({ a: ['b', 'c'], b: ['c'], c: ['d'], d: ['b'] }))
  expect(cyclesIn(imports)).toEqual(['b > c > d > b'])
})

test.each(packages)('the files of $name form no import cycle', ({ folder }) => {
  const imports = importsIn(folder)
  expect(imports.get('index.ts').length).toBeGreaterThan(0)
  expect(cyclesIn(imports)).toEqual([])
})

test("each of core's layers imports only from itself and from lower ones", () => {
  const imports = importsIn(packages.find(({ name }) => name === 'core').folder)
  // The entry points stand above all layers. A folder without a number has no place, and so fails.
  const layerOf = (file) => (file.includes(sep) ? Number.parseInt(file, 10) : Number.POSITIVE_INFINITY)
  const upward = [...imports].flatMap(([file, all]) =>
    all.filter((other) => !(layerOf(other) <= layerOf(file))).map((other) => `${file} > ${other}`),
  )
  expect(upward).toEqual([])
})

/** Every `$__…` member of Mongoose's, and those of its other private members that the adapter uses most. */
const PRIVATE_MEMBER =
  /\.(\$__\w*|\$isNew|\$isMongoose\w+|\$timestamps|_(doc|message|update|model|hooks|indexes|baseSchema))\b|discriminatorMapping/g

test("Mongoose's private members are used in core's adapter alone", () => {
  const uses = packages.flatMap(({ name, folder }) =>
    sourcesIn(folder).flatMap((file) => {
      const found = readFileSync(join(folder, 'src', file), 'utf8').match(PRIVATE_MEMBER) ?? []
      return found.map((member) => `${name}/${file.replaceAll(sep, '/')} ${member}`)
    }),
  )
  expect(uses.filter((use) => use.startsWith('core/8-mongoose/')).length).toBeGreaterThan(0)
  expect(uses.filter((use) => !use.startsWith('core/8-mongoose/'))).toEqual([
    // The lowest layers need this one, and `checkSeam` tests it.
    'core/1-values/mongoose-document.ts .$isMongooseDocumentPrototype',
  ])
})
