// The tsdown configuration that the packages share.
import { readFileSync, writeFileSync } from 'node:fs'

/** Makes `require()` of an entry return its default export, with the named exports on it, in code and in types. */
function makeCallable(entry) {
  const code = `dist/${entry}.cjs`
  writeFileSync(code, `${readFileSync(code, 'utf8')}\nmodule.exports = Object.assign(exports.default, exports);\n`)

  const types = `dist/${entry}.d.cts`
  const declarations = readFileSync(types, 'utf8')
  const [list, names] = declarations.match(/^export \{(.*)\};?$/m)
  const [, main] = names.match(/(\S+) as default/)
  const callable = [
    `declare function callable(...args: Parameters<typeof ${main}>): ReturnType<typeof ${main}>;`,
    `declare namespace callable { ${list} }`,
    'export = callable;',
  ]
  writeFileSync(types, declarations.replace(list, callable.join('\n')))
}

/**
 * `entries` names the entry points besides the main one, each a folder under `src`.
 * `callable` names those that stand in for a package whose CommonJS export was the plugin itself.
 */
export function buildConfig({ entries = [], callable = [] } = {}) {
  return {
    entry: { index: 'src/index.ts', ...Object.fromEntries(entries.map((name) => [name, `src/${name}/index.ts`])) },
    format: ['esm', 'cjs'],
    dts: true,
    outputOptions: { exports: 'named' },
    onSuccess: () => callable.forEach(makeCallable),
  }
}
