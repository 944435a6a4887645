// The tsdown configuration that the packages share.

/** Declares a module whose `require()` returns its default export, with the named exports on it. */
function asCallable(declarations) {
  const [list, names] = declarations.match(/^export \{(.*)\};?$/m)
  const [, main] = names.match(/(\S+) as default/)
  const callable = [
    `declare function callable(...args: Parameters<typeof ${main}>): ReturnType<typeof ${main}>;`,
    `declare namespace callable { ${list} }`,
    'export = callable;',
  ]
  return declarations.replace(list, () => callable.join('\n'))
}

/** Finishes the CommonJS build. Its declarations are made from the ESM ones, as compiling them takes most of a build. */
const commonJs = (callable) => ({
  name: 'common-js',
  generateBundle: {
    order: 'post',
    handler(_, bundle) {
      for (const chunk of Object.values(bundle)) {
        const [, name, extension] = chunk.fileName.match(/^(.*?)\.(.*)$/)
        if (extension === 'cjs' && callable.includes(name)) {
          chunk.code += '\nmodule.exports = Object.assign(exports.default, exports);\n'
        }
        if (extension !== 'd.mts') continue
        const declarations = chunk.code.replace(/("\.\/[^"]+)\.mjs"/g, '$1.cjs"')
        const source = callable.includes(name) ? asCallable(declarations) : declarations
        this.emitFile({ type: 'asset', fileName: `${name}.d.cts`, source })
      }
    },
  },
})

/**
 * `entries` names the entry points besides the main one, each a folder under `src`.
 * `callable` names those that stand in for a package whose CommonJS export was the plugin itself.
 */
export function buildConfig({ entries = [], callable = [] } = {}) {
  return {
    entry: { index: 'src/index.ts', ...Object.fromEntries(entries.map((name) => [name, `src/${name}/index.ts`])) },
    format: { esm: { dts: true }, cjs: { dts: false } },
    outputOptions: { exports: 'named' },
    plugins: [commonJs(callable)],
  }
}
