import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { checkDocs } from '../src/check-docs.js'
import { packages, root } from '../src/workspace.js'

const manual = readdirSync(join(root, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'))
const names = [
  'README.md',
  ...packages.map(({ name }) => `packages/${name}/README.md`),
  ...manual.map((name) => `docs/${name}`),
]
const pages = new Map(names.map((name) => [name, readFileSync(join(root, name), 'utf8')]))

test('the examples compile, and a wrong one does not', { timeout: 180_000 }, () => {
  const wrong = "Prose.\n```ts\nimport { configure } from '@goosetrail/core'\nconfigure({ transactions: 1 })\n```"
  expect(checkDocs(new Map([...pages, ['wrong.md', wrong]]))).toEqual([expect.stringMatching(/^wrong\.md:4: /)])
})

const anchorsOf = (text) =>
  Array.from(text.matchAll(/^#+ (.*)$/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test('every link between pages leads to a file, and to a heading if it names one', () => {
  const broken = [...pages].flatMap(([page, text]) => {
    const links = text.replace(/```[\s\S]*?```/g, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)
    return Array.from(links).flatMap(([link, path, anchor]) => {
      const file = path ? join(root, dirname(page), path) : join(root, page)
      const found = existsSync(file) && (!anchor || anchorsOf(readFileSync(file, 'utf8')).includes(anchor))
      return found ? [] : `${page}: ${link}`
    })
  })
  expect(broken).toEqual([])
})
