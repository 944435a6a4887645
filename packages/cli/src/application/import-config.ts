import { extname } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { JitiOptions } from 'jiti'
import { readConfig } from './config-file.js'
import { decoratedFields } from './decorated-fields.js'
import { metadataCompiler } from './decorator-metadata.js'

const isTypeScript = (file: string) => /\.[cm]?ts$/.test(file)

async function transpiled(file: string, source: string): Promise<unknown> {
  const { createJiti } = await import('jiti')
  const transformOptions = { babel: { plugins: [decoratedFields] } }
  // A cache would leave copies of the application's source, keys included, in a shared folder.
  const options: JitiOptions = { fsCache: false, tsconfigPaths: true, transformOptions }
  const plain = createJiti(file, options)
  const compile = await metadataCompiler(file, source)
  const transform: JitiOptions['transform'] = (given) => {
    const own = given.ts && given.filename && compile?.(given.filename, given.source)
    return { code: plain.transform(typeof own === 'string' ? { ...given, source: own, ts: false } : given) }
  }
  const jiti = compile ? createJiti(file, { ...options, transform }) : plain
  return jiti.evalModule(source, { filename: file, ext: extname(file), async: true, forceTranspile: true })
}

/** Node's refusals of TypeScript, of an import without its extension, and of a module in the other system's syntax. */
function needsTranspiling(error: unknown): boolean {
  const { name, code = '', message } = Object(error) as NodeJS.ErrnoException
  if (name === 'ReferenceError') return /is not defined in ES module scope/.test(message)
  return name === 'SyntaxError' || /MODULE_NOT_FOUND|^ERR_(UNKNOWN_FILE|UNSUPPORTED|REQUIRE_ESM)/.test(code)
}

async function nativeOrTranspiled(file: string, source: string): Promise<unknown> {
  try {
    return await import(pathToFileURL(file).href)
  } catch (first) {
    if (!needsTranspiling(first)) throw first
    // Where the first try has got as far as compiling a model, the second fails on that, and hides the cause.
    return transpiled(file, source).catch((second) =>
      Promise.reject(second?.name === 'OverwriteModelError' ? first : second),
    )
  }
}

/** What a config exports by default. JavaScript is left to Node, so that it runs just as the application does. */
export async function importConfig(file: string): Promise<unknown> {
  const { source, isUtf16 } = readConfig(file)
  let exported = await (isTypeScript(file) || isUtf16 ? transpiled(file, source) : nativeOrTranspiled(file, source))
  // A config that was compiled to CommonJS has its default export one level further down.
  for (let depth = 0; depth < 2 && typeof exported === 'object'; depth++) exported = Object(exported).default
  return exported
}
