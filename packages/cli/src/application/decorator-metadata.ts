import { dirname } from 'node:path'
import type TypeScript from 'typescript'
import { loadIfInstalled } from './packages.js'

/** Turns a TypeScript file into JavaScript that still has its imports and exports. */
export type Compile = (file: string, source: string) => string

/**
 * The application's own compiler, if its tsconfig emits decorator metadata. NestJS takes a field's type from that, and
 * only a compiler that sees all files knows that an imported enum or alias is a string.
 */
export async function metadataCompiler(config: string, configSource: string): Promise<Compile | undefined> {
  const ts = await loadIfInstalled<typeof TypeScript>(dirname(config), 'typescript')
  // TypeScript 7 has no such interface.
  if (typeof ts?.createProgram !== 'function') return undefined
  const tsconfig = ts.findConfigFile(dirname(config), ts.sys.fileExists)
  const reading = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} }
  const own = tsconfig ? ts.getParsedCommandLineOfConfigFile(tsconfig, {}, reading)?.options : undefined
  if (!own?.emitDecoratorMetadata) return undefined

  const options: TypeScript.CompilerOptions = {
    ...own,
    // The default target depends on the kind of module, and decides whether a field without a value is defined.
    target: own.target ?? (own.module === ts.ModuleKind.NodeNext ? ts.ScriptTarget.ESNext : ts.ScriptTarget.ES2021),
    module: ts.ModuleKind.Preserve ?? ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
    noCheck: true,
    ...Object.fromEntries(
      ['noEmit', 'noEmitOnError', 'emitDeclarationOnly', 'declaration', 'composite', 'incremental', 'sourceMap']
        .concat('outDir', 'rootDir', 'allowJs')
        .map((name) => [name, undefined]),
    ),
  }
  const host = ts.createCompilerHost(options)
  const { readFile } = host
  host.readFile = (file) => (file === config.replaceAll('\\', '/') ? configSource : readFile(file))
  let program = ts.createProgram([config], options, host)

  return (file, source) => {
    // A file that is loaded by `require`, or by a computed name.
    if (!program.getSourceFile(file))
      program = ts.createProgram([...program.getRootFileNames(), file], options, host, program)
    const parsed = program.getSourceFile(file)
    // The compiler would guess its way past a syntax error.
    const [error] = parsed ? program.getSyntacticDiagnostics(parsed) : []
    if (error) {
      const { line } = error.file.getLineAndCharacterOfPosition(error.start)
      throw new SyntaxError(`${ts.flattenDiagnosticMessageText(error.messageText, ' ')} (${file}:${line + 1})`)
    }
    let code: string | undefined
    if (parsed) {
      program.emit(parsed, (_, text) => {
        code = text
      })
    }
    // A program emits nothing for the sources of a linked package.
    return code ?? ts.transpileModule(source, { fileName: file, compilerOptions: options }).outputText
  }
}
