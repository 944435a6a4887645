// Type-checks the `ts` examples of Markdown pages. As a command, it takes the pages to check.
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { packages, root } from './workspace.js'

/** A page's examples as one module. The prose is blanked, so that line numbers stay those of the page. */
export function examplesOf(markdown) {
  let inside = false
  const imports = new Set()
  const lines = markdown.split('\n').map((line) => {
    // An example may repeat an import of an earlier one, so that it can be copied alone.
    if (imports.has(line)) return ''
    if (inside && /^import .* from /.test(line)) imports.add(line)
    if (!line.trimStart().startsWith('```')) return inside ? line : ''
    inside = line.trim() === '```ts'
    return inside ? ';' : ''
  })
  return `${lines.join('\n')}\nexport {}\n`
}

function sourcePaths() {
  const pairs = packages.flatMap(({ folder, manifest, entries }) =>
    entries.map((entry) => {
      const source = join(folder, 'src', entry.slice(manifest.name.length))
      return [entry, [existsSync(`${source}.ts`) ? `${source}.ts` : join(source, 'index.ts')]]
    }),
  )
  return Object.fromEntries(pairs)
}

/** The types of Mongoose 8, and of the driver that it brings. */
function mongoose8Paths() {
  const folder = realpathSync(join(root, 'testing', 'node_modules', 'mongoose8'))
  return { mongoose: [join(folder, 'types', 'index.d.ts')], mongodb: [join(folder, '..', 'mongodb', 'mongodb.d.ts')] }
}

/** The errors in the examples of `pages`, a map from a page's name to its text. */
export const checkDocs = (pages) => checkTypes(new Map([...pages].map(([page, text]) => [page, examplesOf(text)])))

/** The errors in `sources`, a map from a name to the text of a module, under one major of Mongoose. */
export function checkTypes(sources, major = 9) {
  const options = {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2024.d.ts'],
    types: ['node'],
    typeRoots: [join(root, 'node_modules', '@types')],
    experimentalDecorators: true,
    skipLibCheck: true,
    noEmit: true,
    paths: { ...sourcePaths(), ...(major === 8 && mongoose8Paths()) },
  }
  // Beside core's manifest, Mongoose and the driver resolve to the copies that the sources are typed with.
  const modules = new Map(
    [...sources].map(([page, code], index) => [
      join(root, 'packages', 'core', `example-${index}.mts`).replaceAll('\\', '/'),
      { page, code },
    ]),
  )
  const host = ts.createCompilerHost(options)
  const { readFile } = host
  host.readFile = (file) => modules.get(file)?.code ?? readFile(file)
  const program = ts.createProgram([...modules.keys()], options, host)

  return [...modules].flatMap(([name, { page }]) => {
    const file = program.getSourceFile(name)
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => {
      const { line } = file.getLineAndCharacterOfPosition(error.start)
      return `${page}:${line + 1}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n  ')}`
    })
  })
}

if (resolve(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const errors = checkDocs(new Map(process.argv.slice(2).map((page) => [page, readFileSync(page, 'utf8')])))
  console.log(errors.join('\n') || 'The examples compile.')
  process.exitCode = Number(errors.length > 0)
}
