import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'

const browser = fileURLToPath(new URL('browser', import.meta.url))

/** The licences of the libraries in the script ask that their notices go with it. */
function notices() {
  const folderOf = (name) => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`))
  const noticeOf = (name) => `${name}\n\n${readFileSync(join(folderOf(name), 'LICENSE'), 'utf8')}`
  return `/*\n${['preact', 'diff'].map(noticeOf).join('\n')}*/`
}

/** The page's script and styles, as text. */
export async function bundlePage() {
  const { output } = await build({
    input: join(browser, 'main.tsx'),
    platform: 'browser',
    tsconfig: join(browser, 'tsconfig.json'),
    transform: { target: 'es2022' },
    output: { format: 'esm', minify: true },
    write: false,
  })
  const sheets = readdirSync(join(browser, 'styles')).sort()
  const style = sheets.map((name) => readFileSync(join(browser, 'styles', name), 'utf8')).join('\n')
  return { script: `${output[0].code}\n${notices()}\n`, style }
}
